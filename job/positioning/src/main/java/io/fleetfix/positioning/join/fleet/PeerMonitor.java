package io.fleetfix.positioning.join.fleet;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNullElse;

import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.timeline.SatelliteReport;
import io.fleetfix.positioning.join.timeline.StrengthReport;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Holds the strength of each vehicle's signals against that of the others, window by window. One that is weak wherever
 * it drives has a bad antenna. Several that become weak together meet interference.
 */
public final class PeerMonitor {

    /** Of the last 32 shared squares. That is over 5 km, and so longer than a road that runs beneath another. */
    private static final int RAISE_SQUARES = 26;

    private static final int CLEAR_SQUARES = 12;

    /** As for a vehicle's other alerts. */
    private static final long MEMORY_MS = 86_400_000;

    private static final int MAX_VEHICLES = 100_000;

    /** 2,000 square kilometres that all have roads. */
    private static final int MAX_SQUARES = 50_000;

    private final NavigableMap<Long, List<StrengthReport>> byWindowEnd = new TreeMap<>();

    /** Both are in the order of their last report, so the first is the one to go. */
    private final Map<String, Reception> vehicles = new LinkedHashMap<>();

    private final Map<Long, Square> squares = new LinkedHashMap<>();
    private final InterferenceWatch interference;
    private long closedMs;

    /**
     * The monitor between two calls.
     *
     * @param closedMs the end of the last window that it has closed
     */
    public record PeerState(
            long closedMs,
            List<StrengthReport> waiting,
            List<Reception> vehicles,
            List<Square> squares,
            List<InterferenceWatch.Witness> witnesses,
            List<InterferenceWatch.Event> events) {

        public static final PeerState NEW = new PeerState(0, List.of(), List.of(), List.of(), List.of(), List.of());
    }

    public PeerMonitor(PeerState state) {
        closedMs = state.closedMs();
        state.waiting().forEach(this::add);
        state.vehicles().forEach(one -> vehicles.put(one.last().vehicle(), one));
        state.squares().forEach(one -> squares.put(one.id(), one));
        interference = new InterferenceWatch(state.witnesses(), state.events());
    }

    public PeerState state() {
        return new PeerState(
                closedMs,
                byWindowEnd.values().stream().flatMap(List::stream).toList(),
                List.copyOf(vehicles.values()),
                List.copyOf(squares.values()),
                interference.witnesses(),
                interference.events());
    }

    /** Each vehicle's reports must come in order. That of different vehicles does not matter. */
    public void add(StrengthReport report) {
        byWindowEnd
                .computeIfAbsent(SatelliteReport.windowEndMs(report.atMs()), any -> new ArrayList<>())
                .add(report);
    }

    /** Closes the windows that end by this time. All their reports must have been added. */
    public void advanceTo(long nowMs, Consumer<Alert> alerts) {
        for (long endMs = nextEndMs(); endMs <= nowMs && endMs != Long.MAX_VALUE; endMs = nextEndMs()) {
            closedMs = endMs;
            requireNonNullElse(byWindowEnd.remove(endMs), List.<StrengthReport>of()).stream()
                    .sorted(Comparator.comparingLong(StrengthReport::atMs).thenComparing(StrengthReport::vehicle))
                    .forEach(report -> take(report, alerts));
            while (vehicles.size() > MAX_VEHICLES || expiryMs() <= endMs) {
                drop(
                        vehicles.keySet().iterator().next(),
                        GpsTime.ofUnixMs(endMs),
                        "The vehicle has had no position for a day",
                        alerts);
            }
            while (squares.size() > MAX_SQUARES) {
                squares.remove(squares.keySet().iterator().next());
            }
            interference.judge(endMs, alerts);
        }
    }

    /** Of the next window in which anything can happen. */
    private long nextEndMs() {
        return min(
                min(byWindowEnd.isEmpty() ? Long.MAX_VALUE : byWindowEnd.firstKey(), expiryMs()),
                interference.isIdle() ? Long.MAX_VALUE : closedMs + SatelliteReport.WINDOW_MS);
    }

    private long expiryMs() {
        return vehicles.isEmpty()
                ? Long.MAX_VALUE
                : SatelliteReport.windowEndMs(
                        vehicles.values().iterator().next().last().atMs() + MEMORY_MS);
    }

    private void take(StrengthReport report, Consumer<Alert> alerts) {
        String name = report.vehicle();
        if (report.erases()) {
            drop(name, report.gpsNs(), "The vehicle has been erased", alerts);
            squares.replaceAll((id, square) -> square.without(name));
            return;
        }
        long id = Square.idOf(report);
        Square square = requireNonNullElse(squares.get(id), Square.unknown(id));
        Reception before = requireNonNullElse(vehicles.remove(name), Reception.of(report));
        Reception now = before.after(report, square.isUsuallyAbove(report.cn0DbHz()));
        interference.hear(now);
        // Only in motion, since vehicles that share a yard may not share its roof.
        if (report.moving() && id != Square.idOf(before.last())) {
            double peersDbHz = square.peersDbHz(name, report.atMs() - MEMORY_MS);
            squares.remove(id);
            squares.put(id, square.enteredBy(report, now.isWeakened()));
            if (!Double.isNaN(peersDbHz) && !interference.explains(now)) {
                now = judgeAntenna(now.comparedWith(peersDbHz), alerts);
            }
        }
        vehicles.put(name, now);
    }

    private static Reception judgeAntenna(Reception vehicle, Consumer<Alert> alerts) {
        long gpsNs = vehicle.last().gpsNs();
        if (vehicle.warnedGpsNs() == 0 && vehicle.weakerSquares() >= RAISE_SQUARES) {
            String message = String.format(
                    Locale.ROOT,
                    "Its signals are about %.0f dB weaker than other vehicles' in the same places: check its antenna and cable",
                    vehicle.weakerDb());
            Reception warned = vehicle.warned(gpsNs);
            alerts.accept(alert(warned, Alert.State.RAISED, gpsNs, message));
            return warned;
        }
        if (vehicle.warnedGpsNs() != 0 && vehicle.weakerSquares() <= CLEAR_SQUARES) {
            alerts.accept(alert(vehicle, Alert.State.CLEARED, gpsNs, "Its signals are as strong as other vehicles'"));
            return vehicle.warned(0);
        }
        return vehicle;
    }

    private void drop(String name, long gpsNs, String why, Consumer<Alert> alerts) {
        Reception vehicle = vehicles.remove(name);
        interference.forget(name);
        if (vehicle != null && vehicle.warnedGpsNs() != 0) {
            alerts.accept(alert(vehicle, Alert.State.CLEARED, gpsNs, why));
        }
    }

    private static Alert alert(Reception vehicle, Alert.State state, long gpsNs, String message) {
        double weakerDb = state == Alert.State.RAISED ? vehicle.weakerDb() : Double.NaN;
        return new Finding(AlertKind.WEAK_ANTENNA, weakerDb, Reception.WEAK_DB, message)
                .ofVehicle(vehicle.last().vehicle(), state, gpsNs)
                .raisedAt(vehicle.warnedGpsNs());
    }
}
