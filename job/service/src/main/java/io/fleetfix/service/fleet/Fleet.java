package io.fleetfix.service.fleet;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.fleet.Suspects;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Every vehicle as the output topics last showed it. Thread-safe. */
public final class Fleet {
    /** The job forgets a vehicle after the same time. */
    public static final Duration MEMORY = Duration.ofDays(1);

    /** A source's alert comes a minute or more after the last use of it. */
    private static final Duration LATELY = Duration.ofMinutes(10);

    private static final Comparator<Views.Vehicle> LEAST_TRUSTED_FIRST = Comparator.comparing(Views.Vehicle::status)
            .thenComparing(Views.Vehicle::hplM, Comparator.reverseOrder())
            .thenComparing(Views.Vehicle::id);

    private final Map<String, FleetEntry> vehicles = new HashMap<>();
    private final List<Alert> newAlerts = new ArrayList<>();
    private final Map<Mode, Long> epochs = new EnumMap<>(Mode.class);
    private final AlertBoard alerts = new AlertBoard();
    private final SourceUsers users = new SourceUsers();
    private final Hotspots hotspots = new Hotspots();
    private final Suspects suspects = new Suspects();

    private Views.@Nullable Replay replay;

    /** Counts the changes to vehicles. Each vehicle keeps the number of its last. */
    private long revision;

    private long takenRevision;
    private long newestEpochMs;

    /** Renewed when a vehicle is forgotten, so that every client then starts afresh. */
    private String generation = UUID.randomUUID().toString();

    /** What has happened since the last look. */
    public record Changes(List<Views.Vehicle> vehicles, List<String> gone, List<Alert> alerts) {}

    /** A late solution says nothing of the vehicle now. It shows only for a vehicle that has sent nothing live. */
    public synchronized void add(Solution solution, long writtenAtMs) {
        epochs.merge(solution.mode(), 1L, Long::sum);
        FleetEntry entry = touch(solution.vehicle(), writtenAtMs);
        if (solution.late()) {
            entry.addLate(solution);
            return;
        }
        entry.add(solution, writtenAtMs);
        listUser(entry);
        newestEpochMs = max(newestEpochMs, solution.time().toEpochMilli());
        if (!Double.isNaN(entry.latDeg)) {
            hotspots.add(entry.latDeg, entry.lonDeg, !solution.specMet(), writtenAtMs);
        }
        suspects.solution(solution);
    }

    public synchronized void add(Alert alert, long writtenAtMs) {
        if (alert.vehicle() != null) {
            touch(alert.subject(), writtenAtMs).trail.add(alert);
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
            vehicles.forEach((id, entry) -> all.add(view(entry)));
        }
        all.sort(LEAST_TRUSTED_FIRST);
        return all;
    }

    public synchronized Views.@Nullable Detail detail(String id) {
        FleetEntry entry = vehicles.get(id);
        return entry == null ? null : entry.detail(view(entry), List.copyOf(alerts.ofVehicle(id)));
    }

    /** Whether a time lies between the beginning of a vehicle's latest drive and its first few positions. */
    public synchronized boolean wasStarting(@Nullable String vehicle, Instant time) {
        FleetEntry entry = vehicles.get(vehicle);
        return entry != null && entry.wasStarting(time.toEpochMilli());
    }

    public Views.Alerts alerts(int limit) {
        return alerts(any -> true, limit);
    }

    public synchronized Views.Alerts alerts(Predicate<Alert> wanted, int limit) {
        return alerts.view(wanted, limit);
    }

    /** The vehicles that track a satellite, or have an alert about it. */
    public synchronized List<Views.Affected> affectedBySatellite(String satellite) {
        return affected(
                alert -> alert.satellites().contains(satellite), entry -> entry.tracks(satellite), any -> false);
    }

    /** The vehicles that use a source, and those that it has lost: lately, or around the raising of its alerts. */
    public synchronized List<Views.Affected> affectedBySource(String source) {
        long troubleMs = alerts.ofSource(source).stream()
                .mapToLong(alert -> alert.time().toEpochMilli())
                .min()
                .orElse(nowMs());
        return affected(
                alert -> source.equals(alert.source()),
                entry -> entry.latest != null && entry.latest.source().equals(source),
                entry -> entry.usedSince(source, troubleMs - LATELY.toMillis()));
    }

    /** From now on, ages count in the time of a recording that is being played. */
    public synchronized void replayAt(Views.Replay position) {
        replay = position;
    }

    /** How far the job has come, in Unix time; 0 before its first solution. */
    public synchronized long newestEpochMs() {
        return newestEpochMs;
    }

    public synchronized boolean isReplay() {
        return replay != null;
    }

    /**
     * What has changed for a client.
     *
     * @param since the {@code next} of its last update. Any other text, as after a restart, gives the whole fleet
     */
    public synchronized Views.Update update(String since, boolean healthy) {
        age();
        boolean known = since.matches(generation + "_\\d{1,18}");
        long seen = known ? Long.parseLong(since.substring(generation.length() + 1)) : 0;
        return new Views.Update(healthy, nowMs(), replay, !known, changedAfter(seen), generation + "_" + revision);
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

    /** The vehicles that are not silent, by the source that their last epoch used. */
    public synchronized Map<String, Views.Users> usersBySource() {
        return users.view();
    }

    /** The sources that have an alert of this kind up. */
    public synchronized Set<String> sourcesWith(AlertKind kind) {
        return alerts.bySource(kind).keySet();
    }

    /** The alerts of this kind that are up. */
    public synchronized Map<String, Alert> alertsBySource(AlertKind kind) {
        return alerts.bySource(kind);
    }

    /**
     * Tells where each vehicle that has been solved since a time was last, and its velocity, in Earth-fixed axes.
     *
     * @return how many there are, with those that have had no position yet
     */
    public synchronized int visitSince(long wallMs, BiConsumer<Vector3, Vector3> visitor) {
        int count = 0;
        for (FleetEntry entry : vehicles.values()) {
            Solution last = entry.placed;
            count += entry.solvedAtMs >= wallMs ? 1 : 0;
            if (entry.solvedAtMs >= wallMs && last != null) {
                LocalFrame frame = LocalFrame.at(Geodetic.ofDegrees(last.latDeg(), last.lonDeg(), last.heightM())
                        .ecefM());
                Vector3 velocityNedMPerS = new Vector3(last.vnMps(), last.veMps(), 0);
                visitor.accept(
                        frame.originEcefM(),
                        Double.isFinite(velocityNedMPerS.norm()) ? frame.toEcef(velocityNedMPerS) : Vector3.ZERO);
            }
        }
        return count;
    }

    /** How many of those that {@link #visitSince} would tell of. It costs far less. */
    public synchronized long placedSince(long wallMs) {
        return vehicles.values().stream()
                .filter(entry -> entry.solvedAtMs >= wallMs && entry.placed != null)
                .count();
    }

    /** These vehicles go with the next changes, as if they had been away for too long. */
    public synchronized void erase(Predicate<String> which) {
        vehicles.values().stream().filter(entry -> which.test(entry.id)).forEach(entry -> entry.writtenAtMs = 0);
        alerts.erase(which);
    }

    /** Also forgets the vehicles that have been away for too long. One caller must call it regularly. */
    public synchronized Changes takeChanges(long nowMs) {
        List<String> gone = vehicles.entrySet().stream()
                .filter(one -> nowMs - one.getValue().writtenAtMs > MEMORY.toMillis())
                .map(Map.Entry::getKey)
                .toList();
        for (String id : gone) {
            vehicles.remove(id);
            users.put(id, null);
            alerts.forget(id);
            suspects.forget(id);
        }
        if (!gone.isEmpty()) {
            generation = UUID.randomUUID().toString();
        }
        age();
        Changes changes = new Changes(changedAfter(takenRevision), gone, List.copyOf(newAlerts));
        takenRevision = revision;
        newAlerts.clear();
        return changes;
    }

    private FleetEntry touch(String id, long writtenAtMs) {
        FleetEntry entry = vehicles.computeIfAbsent(id, FleetEntry::new);
        entry.writtenAtMs = max(entry.writtenAtMs, writtenAtMs);
        entry.revision = ++revision;
        return entry;
    }

    /** Growing old is a change too, although no record brings it. */
    private void age() {
        long wallMs = System.currentTimeMillis();
        for (FleetEntry entry : vehicles.values()) {
            FleetEntry.Freshness freshness = entry.freshness(wallMs, replay);
            if (freshness != entry.announced) {
                entry.announced = freshness;
                entry.revision = ++revision;
            }
            listUser(entry);
        }
    }

    private void listUser(FleetEntry entry) {
        users.put(
                entry.id,
                entry.latest == null || view(entry).status() == Views.Status.SILENT ? null : entry.latest.source());
    }

    private List<Views.Vehicle> changedAfter(long seen) {
        return vehicles.values().stream()
                .filter(entry -> entry.revision > seen)
                .map(this::view)
                .toList();
    }

    private Views.Vehicle view(FleetEntry entry) {
        return entry.view(alerts.ofVehicle(entry.id), entry.freshness(System.currentTimeMillis(), replay));
    }

    /** Those with an alert of their own come first. */
    private List<Views.Affected> affected(
            Predicate<Alert> about, Predicate<FleetEntry> uses, Predicate<FleetEntry> used) {
        List<Views.Affected> found = new ArrayList<>();
        vehicles.forEach((id, entry) -> {
            Alert alert =
                    alerts.ofVehicle(id).stream().filter(about).findFirst().orElse(null);
            boolean inUse = uses.test(entry) && view(entry).status() != Views.Status.SILENT;
            if (alert != null || inUse || used.test(entry)) {
                found.add(new Views.Affected(id, alert, inUse));
            }
        });
        found.sort(Comparator.comparing((Views.Affected one) -> one.alert() == null)
                .thenComparing(Views.Affected::id));
        return found;
    }

    private long nowMs() {
        return replay == null ? System.currentTimeMillis() : replay.timeMs();
    }
}
