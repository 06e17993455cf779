package io.fleetfix.service.fleet;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.join.fleet.Suspects;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Every vehicle as the output topics last showed it. Thread-safe. */
public final class Fleet {
    /** The job forgets a vehicle after the same time. */
    public static final Duration MEMORY = Duration.ofDays(1);

    private static final Comparator<Views.Vehicle> LEAST_TRUSTED_FIRST = Comparator.comparing(Views.Vehicle::status)
            .thenComparing(Views.Vehicle::hplM, Comparator.reverseOrder())
            .thenComparing(Views.Vehicle::id);

    private final Map<String, Entry> vehicles = new HashMap<>();
    private final Set<String> changed = new HashSet<>();
    private final List<Alert> newAlerts = new ArrayList<>();
    private final Map<Mode, Long> epochs = new EnumMap<>(Mode.class);
    private final AlertBoard alerts = new AlertBoard();
    private final Hotspots hotspots = new Hotspots();
    private final Suspects suspects = new Suspects();

    /** What has happened since the last look. */
    public record Changes(List<Views.Vehicle> vehicles, List<String> gone, List<Alert> alerts) {}

    private static final class Entry {
        private final Trail trail = new Trail();
        private @Nullable Solution latest;
        private List<SignalReport> sky = List.of();
        private double latDeg = Double.NaN;
        private double lonDeg = Double.NaN;
        private long writtenAtMs;
    }

    /** A late solution says nothing of the vehicle now, so it is only counted. */
    public synchronized void add(Solution solution, long writtenAtMs) {
        epochs.merge(solution.mode(), 1L, Long::sum);
        if (solution.late()) {
            return;
        }
        Entry entry = touch(solution.vehicle(), writtenAtMs);
        entry.latest = solution;
        entry.trail.add(solution);
        entry.sky = solution.signals().isEmpty() ? entry.sky : solution.signals();
        if (solution.hasPosition()) {
            entry.latDeg = solution.latDeg();
            entry.lonDeg = solution.lonDeg();
        }
        if (!Double.isNaN(entry.latDeg)) {
            hotspots.add(entry.latDeg, entry.lonDeg, !solution.specMet(), writtenAtMs);
        }
        suspects.solution(solution);
    }

    public synchronized void add(Alert alert, long writtenAtMs) {
        if (alert.vehicle() != null) {
            touch(alert.subject(), writtenAtMs);
        }
        // Old alerts are read at the start for what is still up, and are no news to anybody.
        if (alerts.add(alert) && System.currentTimeMillis() - writtenAtMs < 60_000) {
            newAlerts.add(alert);
        }
        suspects.alert(alert);
    }

    public List<Views.Vehicle> vehicles() {
        List<Views.Vehicle> all = new ArrayList<>();
        synchronized (this) {
            vehicles.forEach((id, entry) -> all.add(view(id, entry)));
        }
        all.sort(LEAST_TRUSTED_FIRST);
        return all;
    }

    public synchronized Views.@Nullable Detail detail(String id) {
        Entry entry = vehicles.get(id);
        return entry == null
                ? null
                : new Views.Detail(
                        view(id, entry),
                        entry.latest,
                        List.copyOf(alerts.ofVehicle(id)),
                        entry.trail.points(),
                        entry.sky);
    }

    public synchronized Views.Alerts alerts(int limit) {
        return alerts.view(limit);
    }

    public synchronized List<Views.Hotspot> hotspots() {
        return hotspots.worst();
    }

    public synchronized Set<Satellite> suspects() {
        return suspects.satellites();
    }

    public synchronized Map<Mode, Long> epochs() {
        return new EnumMap<>(epochs);
    }

    /** How many vehicles that are not silent used each source in their last epoch. */
    public synchronized Map<String, Integer> usersBySource() {
        Map<String, Integer> users = new HashMap<>();
        vehicles.forEach((id, entry) -> {
            if (entry.latest != null && view(id, entry).status() != Views.Status.SILENT) {
                users.merge(entry.latest.source(), 1, Integer::sum);
            }
        });
        return users;
    }

    /** Also forgets the vehicles that have been away for too long. One caller must call it regularly. */
    public synchronized Changes takeChanges(long nowMs) {
        List<String> gone = vehicles.entrySet().stream()
                .filter(one -> nowMs - one.getValue().writtenAtMs > MEMORY.toMillis())
                .map(Map.Entry::getKey)
                .toList();
        for (String id : gone) {
            vehicles.remove(id);
            changed.remove(id);
            alerts.forget(id);
            suspects.forget(id);
        }
        Changes changes = new Changes(
                changed.stream()
                        .map(id -> view(id, requireNonNull(vehicles.get(id))))
                        .toList(),
                gone,
                List.copyOf(newAlerts));
        changed.clear();
        newAlerts.clear();
        return changes;
    }

    private Entry touch(String id, long writtenAtMs) {
        changed.add(id);
        Entry entry = vehicles.computeIfAbsent(id, any -> new Entry());
        entry.writtenAtMs = max(entry.writtenAtMs, writtenAtMs);
        return entry;
    }

    private Views.Vehicle view(String id, Entry entry) {
        Solution s = entry.latest;
        Verdict verdict = Verdict.of(s, alerts.ofVehicle(id));
        return new Views.Vehicle(
                id,
                verdict.status(),
                verdict.reason(),
                s == null ? Mode.NONE : s.mode(),
                s == null ? entry.writtenAtMs : GpsTime.toUnixMs(s.gpsNs()),
                entry.latDeg,
                entry.lonDeg,
                s == null ? Double.NaN : s.hplM(),
                s == null ? Carrier.NONE : s.carrier());
    }
}
