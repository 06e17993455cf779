package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Turns each epoch's verdicts into alerts that are raised once and cleared once: a change must last to count. */
final class Latches {
    private final String vehicle;
    private final long gpsNs;
    private final List<Latch> latches;
    private final List<Alert> alerts = new ArrayList<>();

    /** How long a condition must hold before it is raised, and be absent before it is cleared. */
    record Patience(double raiseS, double clearS) {}

    Latches(String vehicle, long gpsNs, List<Latch> latches) {
        this.vehicle = vehicle;
        this.gpsNs = gpsNs;
        this.latches = new ArrayList<>(latches);
    }

    List<Latch> latches() {
        return List.copyOf(latches);
    }

    List<Alert> alerts() {
        return alerts;
    }

    boolean isRaised(AlertKind kind, int topic) {
        int at = find(kind, topic);
        return at >= 0 && latches.get(at).raised();
    }

    /** The topics of this kind that are raised or on their way. */
    List<Integer> topics(AlertKind kind) {
        List<Integer> topics = new ArrayList<>();
        for (Latch latch : latches) {
            if (latch.kind() == kind) {
                topics.add(latch.topic());
            }
        }
        return topics;
    }

    void judge(Condition condition) {
        Patience patience = new Patience(condition.raiseS(), condition.clearS());
        if (condition.finding() == null) {
            absent(condition.kind(), 0, patience, Double.NaN, Double.NaN, condition.clearedMessage());
        } else {
            present(condition.kind(), 0, patience, condition.finding());
        }
    }

    /** The condition holds at this epoch. */
    void present(AlertKind kind, int topic, Patience patience, Supplier<Finding> finding) {
        int at = find(kind, topic);
        Latch latch = at < 0 ? new Latch(kind, topic, false, gpsNs, List.of()) : latches.remove(at);
        if (latch.raised()) {
            latch = new Latch(kind, topic, true, 0, latch.satellites());
        } else if (hasLasted(latch, patience.raiseS())) {
            Finding found = finding.get();
            alerts.add(found.ofVehicle(vehicle, Alert.State.RAISED, gpsNs));
            latch = new Latch(kind, topic, true, 0, found.satellites());
        }
        latches.add(latch);
    }

    /** The condition does not hold at this epoch. */
    void absent(AlertKind kind, int topic, Patience patience, double value, double limit, String message) {
        int at = find(kind, topic);
        if (at < 0) {
            return;
        }
        Latch latch = latches.remove(at);
        if (!latch.raised()) {
            return;
        }
        if (latch.changingSinceGpsNs() == 0) {
            latch = new Latch(kind, topic, true, gpsNs, latch.satellites());
        }
        if (hasLasted(latch, patience.clearS())) {
            alerts.add(new Finding(kind, latch.satellites(), value, limit, message)
                    .ofVehicle(vehicle, Alert.State.CLEARED, gpsNs));
        } else {
            latches.add(latch);
        }
    }

    /** Time tags wander by milliseconds. After a restart at an earlier time, the wait is simply over. */
    private boolean hasLasted(Latch latch, double seconds) {
        return abs(GpsTime.seconds(gpsNs - latch.changingSinceGpsNs())) >= seconds - 0.025;
    }

    private int find(AlertKind kind, int topic) {
        for (int i = 0; i < latches.size(); i++) {
            if (latches.get(i).kind() == kind && latches.get(i).topic() == topic) {
                return i;
            }
        }
        return -1;
    }
}
