package io.fleetfix.analysis.report;

import static java.lang.Math.abs;

import io.fleetfix.archive.write.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What became of one vehicle's satellites at each epoch, from the {@code signals.csv} of {@code --explain}. */
record SatelliteLog(Map<String, List<Use>> bySatellite) {
    static final SatelliteLog NONE = new SatelliteLog(Map.of());

    /** A satellite is at fault in a stretch where its mean residual is this many of its sigmas. */
    private static final double FAULT_SIGMAS = 3;

    private static final int MOST_NAMED = 4;

    /** One satellite at one epoch: its signals' greatest weight, and the residual that is largest for its sigma. */
    record Use(long gpsNs, float weight, float residualM, float sigmaM) {
        Use with(Use other) {
            Use worse = abs(other.residualM / other.sigmaM) > abs(residualM / sigmaM) ? other : this;
            return new Use(gpsNs, Math.max(weight, other.weight), worse.residualM, worse.sigmaM);
        }
    }

    private record Mean(String satellite, double residualM, double sigmas) {}

    /** By vehicle. Signals that were left out beforehand have no residual, and are passed over. */
    static Map<String, SatelliteLog> read(Path file, Set<String> vehicles) {
        Map<String, SatelliteLog> logs = new HashMap<>();
        if (!Files.exists(file)) {
            return logs;
        }
        CsvRows.read(file, row -> {
            if (vehicles.contains(row.vehicle()) && Double.isFinite(row.number("weight") + row.number("residual_m"))) {
                List<Use> own = logs.computeIfAbsent(row.vehicle(), any -> new SatelliteLog(new TreeMap<>()))
                        .bySatellite
                        .computeIfAbsent(row.text("satellite"), any -> new ArrayList<>());
                Use use = new Use(
                        Tracks.gpsNs(row), (float) row.number("weight"), (float) row.number("residual_m"), (float)
                                row.number("sigma_m"));
                boolean sameEpoch = !own.isEmpty() && own.get(own.size() - 1).gpsNs() == use.gpsNs();
                own.add(sameEpoch ? own.remove(own.size() - 1).with(use) : use);
            }
        });
        return logs;
    }

    /** The satellites with the largest residuals in a stretch, such as {@code G02 +25.1 m}. */
    String atFault(Stretch stretch) {
        List<Mean> means = new ArrayList<>();
        bySatellite.forEach((satellite, uses) -> {
            List<Use> during = uses.stream()
                    .filter(use -> stretch.overlaps(use.gpsNs(), use.gpsNs()))
                    .toList();
            if (!during.isEmpty()) {
                means.add(new Mean(
                        satellite,
                        during.stream().collect(Collectors.averagingDouble(Use::residualM)),
                        during.stream().collect(Collectors.averagingDouble(use -> use.residualM() / use.sigmaM()))));
            }
        });
        means.sort(Comparator.comparingDouble(mean -> -abs(mean.residualM())));
        List<String> faulty = means.stream()
                .filter(mean -> abs(mean.sigmas()) >= FAULT_SIGMAS)
                .map(SatelliteLog::text)
                .toList();
        if (faulty.isEmpty()) {
            return means.isEmpty() ? "No satellite in use" : "None stands out; the largest is " + text(means.get(0));
        }
        return faulty.stream().limit(MOST_NAMED).collect(Collectors.joining(", "))
                + (faulty.size() > MOST_NAMED ? " and " + (faulty.size() - MOST_NAMED) + " more" : "");
    }

    private static String text(Mean mean) {
        return mean.satellite() + (mean.residualM() > 0 ? " +" : " ") + Text.fixed(mean.residualM(), 1) + " m";
    }
}
