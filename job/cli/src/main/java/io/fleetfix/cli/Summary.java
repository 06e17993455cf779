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
    private long epochs;
    private long withinSpecification;
    private long rejects;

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
        epochs++;
        withinSpecification += solution.specMet() ? 1 : 0;
        next.solution(solution);
    }

    @Override
    public void alert(Alert alert) {
        if (alert.state() == Alert.State.RAISED) {
            raised.merge(alert.kind(), 1L, Long::sum);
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

    void print(PrintWriter out) {
        out.printf(
                Locale.ROOT,
                "%d epochs of %d vehicle%s: %s%n",
                epochs,
                vehicles.size(),
                vehicles.size() == 1 ? "" : "s",
                counts(modes));
        if (modes.containsKey(Mode.DGNSS) || modes.containsKey(Mode.PPP)) {
            out.println("Carrier phase: " + percent(Carrier.FIXED) + " % of epochs fixed, " + percent(Carrier.FLOAT)
                    + " % float");
        }
        out.println("Accuracy specification met in " + percent(withinSpecification) + " % of epochs");
        out.println("Alerts raised: " + counts(raised));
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
