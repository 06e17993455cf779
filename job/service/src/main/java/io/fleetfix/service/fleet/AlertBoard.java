package io.fleetfix.service.fleet;

import static java.lang.Math.min;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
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

    /** Puts a raising into, or takes a clearing out of, one subject's alerts that are up, and keeps them gravest first. */
    static void apply(Alert change, List<Alert> up) {
        up.removeIf(old -> old.kind() == change.kind() && old.satellites().equals(change.satellites()));
        if (change.state() == Alert.State.RAISED) {
            up.add(change);
            up.sort(GRAVEST_FIRST);
        }
    }

    /** Whether it is news. */
    boolean add(Alert alert) {
        Map<String, List<Alert>> board = alert.vehicle() != null ? ofVehicles : ofSources;
        List<Alert> active = board.computeIfAbsent(alert.subject(), any -> new ArrayList<>());
        apply(alert, active);
        if (active.isEmpty()) {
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

    List<Alert> ofSource(String source) {
        return ofSources.getOrDefault(source, List.of());
    }

    Map<String, Alert> bySource(AlertKind kind) {
        return ofSources.values().stream()
                .flatMap(List::stream)
                .filter(alert -> alert.kind() == kind)
                .collect(Collectors.toMap(Alert::subject, alert -> alert, (first, second) -> second));
    }

    void erase(Predicate<String> vehicles) {
        recent.removeIf(alert -> alert.vehicle() != null && vehicles.test(alert.subject()));
    }

    void forget(String vehicle) {
        ofVehicles.remove(vehicle);
    }

    /** @param wanted which of the alerts count */
    Views.Alerts view(Predicate<Alert> wanted, int limit) {
        List<Alert> active = Stream.of(ofSources, ofVehicles)
                .flatMap(board -> board.values().stream())
                .flatMap(List::stream)
                .filter(wanted)
                .sorted(GRAVEST_FIRST)
                .toList();
        List<Alert> newestFirst = new ArrayList<>(recent.stream().filter(wanted).toList());
        Collections.reverse(newestFirst);
        return new Views.Alerts(
                active.size(),
                active.subList(0, min(limit, active.size())),
                newestFirst.subList(0, min(limit, newestFirst.size())),
                groups(active));
    }

    /** A source's alert stands alone. The vehicles' alerts of one kind are a group, counted by satellite too. */
    private static List<Views.AlertGroup> groups(List<Alert> gravestFirst) {
        Map<Object, List<Alert>> groups = new LinkedHashMap<>();
        gravestFirst.forEach(alert -> groups.computeIfAbsent(
                        alert.vehicle() == null ? alert : alert.kind(), any -> new ArrayList<>())
                .add(alert));
        return groups.values().stream()
                .map(group -> new Views.AlertGroup(
                        group.get(0),
                        group.size(),
                        group.stream()
                                .map(Alert::vehicle)
                                .filter(Objects::nonNull)
                                .distinct()
                                .count(),
                        group.stream()
                                .flatMap(alert -> alert.satellites().stream())
                                .collect(groupingBy(satellite -> satellite, TreeMap::new, counting()))))
                .toList();
    }
}
