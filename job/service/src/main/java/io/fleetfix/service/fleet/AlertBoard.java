package io.fleetfix.service.fleet;

import static java.lang.Math.min;

import io.fleetfix.positioning.result.Alert;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The alerts that are up, and the latest changes. An alert that comes twice counts once. */
final class AlertBoard {
    private static final int RECENT = 200;

    private static final Comparator<Alert> GRAVEST_FIRST = Comparator.comparing(Alert::severity)
            .thenComparing(alert -> alert.source() != null)
            .thenComparingInt(Alert::gpsWeek)
            .thenComparingDouble(Alert::gpsTow)
            .reversed();

    private final Map<String, List<Alert>> ofVehicles = new HashMap<>();
    private final Map<String, List<Alert>> ofSources = new HashMap<>();
    private final Set<Alert> recent = new LinkedHashSet<>();

    /** Whether it is news. */
    boolean add(Alert alert) {
        Map<String, List<Alert>> board = alert.vehicle() != null ? ofVehicles : ofSources;
        List<Alert> active = board.computeIfAbsent(alert.subject(), any -> new ArrayList<>());
        active.removeIf(old -> old.kind() == alert.kind() && old.satellites().equals(alert.satellites()));
        if (alert.state() == Alert.State.RAISED) {
            active.add(alert);
            active.sort(GRAVEST_FIRST);
        } else if (active.isEmpty()) {
            board.remove(alert.subject());
        }
        boolean news = recent.add(alert);
        if (recent.size() > RECENT) {
            recent.remove(recent.iterator().next());
        }
        return news;
    }

    /** Gravest first. */
    List<Alert> ofVehicle(String vehicle) {
        return ofVehicles.getOrDefault(vehicle, List.of());
    }

    void forget(String vehicle) {
        ofVehicles.remove(vehicle);
    }

    Views.Alerts view(int limit) {
        List<Alert> active = Stream.of(ofSources, ofVehicles)
                .flatMap(board -> board.values().stream())
                .flatMap(List::stream)
                .toList();
        List<Alert> newestFirst = new ArrayList<>(recent);
        Collections.reverse(newestFirst);
        return new Views.Alerts(
                active.size(),
                active.stream().sorted(GRAVEST_FIRST).limit(limit).toList(),
                newestFirst.subList(0, min(limit, newestFirst.size())));
    }
}
