package io.fleetfix.clustertests;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.export.ExportArchive;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Output, in order for each key. */
final class ByKey implements Results {
    final Map<String, List<Solution>> solutions = new TreeMap<>();
    final Map<String, List<Alert>> alerts = new TreeMap<>();
    final Map<String, List<String>> rejects = new TreeMap<>();
    long newestGpsNs;

    /** What one thread with no faults makes of some of an export's senders. */
    static ByKey undisturbed(Path export, Settings settings, Predicate<String> senders) {
        ByKey output = new ByKey();
        LocalRun run = new LocalRun(settings, output);
        try (ExportArchive inputs = new ExportArchive(ExportArchive.within(export))) {
            inputs.forEachRemaining(input -> {
                if (senders.test(input.key())) {
                    run.accept(input);
                }
            });
        }
        run.finish();
        return output;
    }

    boolean hasAsMuchAs(ByKey other) {
        return covers(solutions, other.solutions) && covers(alerts, other.alerts) && covers(rejects, other.rejects);
    }

    /** The live job goes on after its senders stop, and then finds them silent. */
    void forgetAlertsAfter(long gpsNs, ByKey expected) {
        alerts.forEach((key, list) -> list.subList(
                        min(
                                list.size(),
                                expected.alerts.getOrDefault(key, List.of()).size()),
                        list.size())
                .removeIf(alert -> GpsTime.ofWeek(alert.gpsWeek(), alert.gpsTow()) > gpsNs));
        alerts.values().removeIf(List::isEmpty);
    }

    @Override
    public void solution(Solution solution) {
        solutions.computeIfAbsent(solution.vehicle(), any -> new ArrayList<>()).add(solution);
        newestGpsNs = max(newestGpsNs, solution.gpsNs());
    }

    @Override
    public void alert(Alert alert) {
        alerts.computeIfAbsent(alert.subject(), any -> new ArrayList<>()).add(alert);
    }

    @Override
    public void reject(String key, String reason) {
        rejects.computeIfAbsent(key, any -> new ArrayList<>()).add(reason);
    }

    private static <T> boolean covers(Map<String, List<T>> ours, Map<String, List<T>> theirs) {
        return theirs.entrySet().stream()
                .allMatch(entry -> ours.getOrDefault(entry.getKey(), List.of()).size()
                        >= entry.getValue().size());
    }
}
