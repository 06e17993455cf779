package io.fleetfix.cli;

import static java.lang.Math.max;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Counts what passes on its way to the results, for a few lines at the end. */
final class Summary implements Results {
    private static final int REASONS_SHOWN = 3;

    private final Results next;
    private final Set<String> vehicles = new HashSet<>();
    private final Map<Mode, Long> modes = new EnumMap<>(Mode.class);
    private final Map<Carrier, Long> carriers = new EnumMap<>(Carrier.class);
    private final Map<AlertKind, Long> raised = new EnumMap<>(AlertKind.class);
    private final List<String> firstRejects = new ArrayList<>();

    /** How often each level occurred, in whole centimetres, so that memory does not grow with the drive. */
    private final Map<Long, Long> levelsCm = new TreeMap<>();

    private final Map<String, String> mountings = new TreeMap<>();
    private final Map<String, String> surveys = new TreeMap<>();
    private long epochs;
    private long withinSpecification;
    private long rejects;
    private long late;
    private long repeats;

    Summary(Results next) {
        this.next = next;
    }

    /** Names and damaged records may hold line breaks and terminal codes. */
    static String printable(String text) {
        return text.replaceAll("\\p{Cc}", "?");
    }

    @Override
    public void solution(Solution solution) {
        vehicles.add(solution.vehicle());
        modes.merge(solution.mode(), 1L, Long::sum);
        carriers.merge(solution.carrier(), 1L, Long::sum);
        if (solution.hasPosition()) {
            levelsCm.merge(Math.round(100 * solution.hplM()), 1L, Long::sum);
        }
        late += solution.late() ? 1 : 0;
        epochs++;
        withinSpecification += solution.specMet() ? 1 : 0;
        next.solution(solution);
    }

    @Override
    public void alert(Alert alert) {
        if (alert.state() == Alert.State.RAISED) {
            raised.merge(alert.kind(), 1L, Long::sum);
            if (alert.kind() == AlertKind.IMU_MOUNTING) {
                mountings.put(String.valueOf(alert.vehicle()), alert.message());
            }
        }
        if (alert.kind() == AlertKind.BASE_SURVEY) {
            surveys.compute(
                    String.valueOf(alert.source()),
                    (source, last) -> alert.state() == Alert.State.RAISED ? alert.message() : null);
        }
        next.alert(alert);
    }

    @Override
    public void reject(String key, String reason) {
        if (rejects++ < REASONS_SHOWN) {
            firstRejects.add(printable(key + ": " + reason));
        }
        next.reject(key, reason);
    }

    @Override
    public void repeat(String vehicle) {
        repeats++;
        next.repeat(vehicle);
    }

    boolean saw(String vehicle) {
        return vehicles.contains(vehicle);
    }

    boolean sawCorrections() {
        return modes.containsKey(Mode.DGNSS) || modes.containsKey(Mode.PPP);
    }

    long epochs() {
        return epochs;
    }

    long alertsRaised() {
        return raised.values().stream().mapToLong(Long::longValue).sum();
    }

    String percentWithPosition() {
        return percent(epochs - modes.getOrDefault(Mode.NONE, 0L));
    }

    String commonestMode() {
        return Text.word(modes.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(Mode.NONE));
    }

    /** Empty if no epoch had a position. */
    String medianHplM() {
        long left = (epochs - modes.getOrDefault(Mode.NONE, 0L)) / 2;
        for (Map.Entry<Long, Long> level : levelsCm.entrySet()) {
            left -= level.getValue();
            if (left < 0) {
                return Text.fixed(level.getKey() / 100.0, 2);
            }
        }
        return "";
    }

    void print(PrintWriter out) {
        out.printf(
                Locale.ROOT,
                "%d epochs of %d vehicle%s: %s%n",
                epochs,
                vehicles.size(),
                vehicles.size() == 1 ? "" : "s",
                counts(modes));
        if (sawCorrections()) {
            out.println("Carrier phase: " + percent(Carrier.FIXED) + " % of epochs fixed, " + percent(Carrier.FLOAT)
                    + " % float");
        }
        out.println("Accuracy specification met in " + percent(withinSpecification) + " % of epochs");
        out.println("Alerts raised: " + counts(raised));
        mountings.forEach((vehicle, message) -> out.println(printable(vehicle + ": " + message)));
        surveys.values().forEach(message -> out.println(printable(message)));
        if (late + repeats > 0) {
            out.println("Solved late: " + late + " epochs; sent again and dropped: " + repeats);
        }
        if (rejects > 0) {
            out.println("Rejected records: " + rejects + " (" + String.join("; ", firstRejects) + ")");
        }
    }

    String percent(Carrier carrier) {
        return percent(carriers.getOrDefault(carrier, 0L));
    }

    private String percent(long count) {
        return Text.fixed(100.0 * count / max(1, epochs), 1);
    }

    private static String counts(Map<? extends Enum<?>, Long> counts) {
        return counts.isEmpty()
                ? "none"
                : counts.entrySet().stream()
                        .map(entry -> entry.getValue() + " " + Text.word(entry.getKey()))
                        .collect(Collectors.joining(", "));
    }
}
