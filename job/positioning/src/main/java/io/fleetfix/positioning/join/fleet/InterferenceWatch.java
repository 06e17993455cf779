package io.fleetfix.positioning.join.fleet;

import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Raises one alert where several vehicles have lost strength in one place at one time. */
public final class InterferenceWatch {

    /** Fewer vehicles could each have a reason of their own. */
    private static final int LEAST_VEHICLES = 3;

    /** A vehicle counts once it has lost strength for longer than it takes to pass under a roof. */
    private static final int LEAST_REPORTS = 4;

    /** Losses this close in place and in time have one source. */
    public static final double TOGETHER_M = 1000;

    private static final long TOGETHER_MS = 120_000;

    /** A strong source reaches this far, and is still one alert. */
    private static final double REACH_M = 5000;

    private static final String SOURCE_PREFIX = "fleet/";

    private static final int MAX_WITNESSES = 1000;
    private static final int MAX_EVENTS = 100;

    private final Map<String, Witness> witnesses = new TreeMap<>();
    private final List<Event> events;

    /** A vehicle that has lost strength, where and when it last told so. */
    public record Witness(String vehicle, long atMs, Vector3 groundEcefM, double lossDb) {}

    /** An alert that is up. */
    public record Event(long raisedAtMs, Vector3 groundEcefM) {

        boolean reaches(Vector3 otherEcefM) {
            return groundEcefM.minus(otherEcefM).norm() <= REACH_M;
        }

        /** Latitude and longitude, as a map's search takes them. */
        String place() {
            Geodetic place = Geodetic.of(groundEcefM);
            return String.format(
                    Locale.ROOT, "%.4f,%.4f", Math.toDegrees(place.latRad()), Math.toDegrees(place.lonRad()));
        }
    }

    InterferenceWatch(List<Witness> witnesses, List<Event> events) {
        witnesses.forEach(one -> this.witnesses.put(one.vehicle(), one));
        this.events = new ArrayList<>(events);
    }

    /** The latitude and longitude that one of these alerts names. */
    public static double[] placeDeg(Alert alert) {
        return Stream.of(alert.subject().substring(SOURCE_PREFIX.length()).split(",", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    List<Witness> witnesses() {
        return List.copyOf(witnesses.values());
    }

    List<Event> events() {
        return List.copyOf(events);
    }

    boolean isIdle() {
        return witnesses.isEmpty() && events.isEmpty();
    }

    /** Whether an alert that is up explains this vehicle's loss. */
    boolean explains(Reception vehicle) {
        return vehicle.isWeakened() && events.stream().anyMatch(event -> event.reaches(ground(vehicle)));
    }

    void hear(Reception vehicle) {
        String name = vehicle.last().vehicle();
        if (vehicle.weakReports() >= LEAST_REPORTS
                && (witnesses.size() < MAX_WITNESSES || witnesses.containsKey(name))) {
            witnesses.put(name, new Witness(name, vehicle.last().atMs(), ground(vehicle), vehicle.lossDb()));
        }
    }

    void forget(String vehicle) {
        witnesses.remove(vehicle);
    }

    /** Call it at the end of each window, unless it is idle. */
    void judge(long nowMs, Consumer<Alert> alerts) {
        witnesses.values().removeIf(one -> nowMs - one.atMs() > TOGETHER_MS);
        List<Witness> unexplained = new ArrayList<>(witnesses.values());
        for (Event event : events()) {
            long left = witnesses.values().stream()
                    .filter(one -> event.reaches(one.groundEcefM()))
                    .count();
            unexplained.removeIf(one -> event.reaches(one.groundEcefM()));
            // A single vehicle that stays weak has a fault of its own.
            if (left <= 1) {
                events.remove(event);
                String message = "Vehicles no longer lose signal strength near " + event.place();
                alerts.accept(alert(event, Alert.State.CLEARED, nowMs, left, message));
            }
        }
        for (Witness first : List.copyOf(unexplained)) {
            List<Witness> near = unexplained.stream()
                    .filter(one -> one.groundEcefM().minus(first.groundEcefM()).norm() <= TOGETHER_M)
                    .toList();
            if (near.size() >= LEAST_VEHICLES && events.size() < MAX_EVENTS) {
                Event event = raise(near, nowMs, alerts);
                unexplained.removeIf(one -> event.reaches(one.groundEcefM()));
            }
        }
    }

    private Event raise(List<Witness> near, long nowMs, Consumer<Alert> alerts) {
        Event event = new Event(
                nowMs,
                near.stream()
                        .map(Witness::groundEcefM)
                        .reduce(Vector3.ZERO, Vector3::plus)
                        .times(1.0 / near.size()));
        events.add(event);
        String message = String.format(
                Locale.ROOT,
                "%d vehicles have lost about %.0f dB of signal strength near %s: interference is likely",
                near.size(),
                near.stream().mapToDouble(Witness::lossDb).sum() / near.size(),
                event.place());
        alerts.accept(alert(event, Alert.State.RAISED, nowMs, near.size(), message));
        return event;
    }

    private static Alert alert(Event event, Alert.State state, long nowMs, long vehicles, String message) {
        return new Finding(AlertKind.FLEET_INTERFERENCE, vehicles, LEAST_VEHICLES, message)
                .ofSource(SOURCE_PREFIX + event.place(), state, GpsTime.ofUnixMs(nowMs + 1))
                .raisedAt(GpsTime.ofUnixMs(event.raisedAtMs() + 1));
    }

    private static Vector3 ground(Reception vehicle) {
        return Geodetic.ofDegrees(vehicle.last().latDeg(), vehicle.last().lonDeg(), 0)
                .ecefM();
    }
}
