package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.result.AlertKind;

/** The alerts about a live upload itself: silence, jumps of its time, and rejects. It lives for one record or deadline. */
final class LinkMonitor {
    private static final long JUMP_CLEAR_MS = 30_000;

    private final AlertLedger alerts;
    private final long silenceMs;
    private final long nowMs;
    private Cadence cadence;
    private RejectTracker conduct;

    LinkMonitor(TimelineState before, AlertLedger alerts, long silenceMs, long nowMs) {
        this.alerts = alerts;
        this.silenceMs = silenceMs;
        this.nowMs = nowMs;
        cadence = before.cadence();
        conduct = before.conduct();
    }

    static long deadlineMs(TimelineState state, long silenceMs) {
        return min(
                silentAtMs(state.cadence(), silenceMs),
                min(continuousAtMs(state.cadence()), state.conduct().deadlineMs()));
    }

    Cadence cadence() {
        return cadence;
    }

    RejectTracker conduct() {
        return conduct;
    }

    void fireDeadlines() {
        long gpsNs = cadence.vehicleTimeGpsNs(nowMs);
        if (continuousAtMs(cadence) <= nowMs) {
            alerts.clear(
                    new Finding(AlertKind.TIME_JUMP, 0, Double.NaN, "The receiver's time has stopped jumping"), gpsNs);
            cadence = cadence.jumpedAt(0);
        }
        if (conduct.deadlineMs() <= nowMs) {
            alerts.clear(inputRejected("The vehicle's records are no longer being rejected"), gpsNs);
            conduct = conduct.quiet(nowMs);
        }
        if (silentAtMs(cadence, silenceMs) <= nowMs) {
            alerts.raise(silence(silenceMs, "The vehicle has stopped sending epochs"), gpsNs);
            cadence = cadence.silenced();
        }
    }

    /** For an upload whose alerts have all been cleared. */
    void restart() {
        cadence = Cadence.NEW;
        conduct = RejectTracker.NEW.with(conduct.damage());
    }

    void accepted(long gpsNs) {
        // After a day of silence the alert has been cleared already.
        if (cadence.silent() && alerts.isUp(AlertKind.VEHICLE_SILENT)) {
            alerts.clear(silence(nowMs - cadence.receivedAtMs(), "The vehicle is sending again"), gpsNs);
        }
        cadence = cadence.accepted(gpsNs, nowMs);
        long leadNs = cadence.leadNs();
        if (leadNs > RecordContext.AHEAD_NS && !alerts.isUp(AlertKind.SERVER_CLOCK)) {
            alerts.raise(
                    clock(leadNs, "The clock of the broker's machine is " + leadNs / NS_PER_S + " s behind GNSS time"),
                    gpsNs);
        } else if (leadNs < RecordContext.AHEAD_NS / 2 && alerts.isUp(AlertKind.SERVER_CLOCK)) {
            alerts.clear(clock(leadNs, "The clock of the broker's machine is no longer behind GNSS time"), gpsNs);
        }
    }

    void rejected(Rejects.Cause cause, String reason) {
        boolean alerted = conduct.alerted();
        conduct = conduct.rejected(cause, nowMs);
        if (conduct.alerted() && !alerted) {
            alerts.raise(
                    inputRejected("The vehicle's records are being rejected: " + reason),
                    cadence.vehicleTimeGpsNs(nowMs));
        }
    }

    void jumpedAhead(long byNs) {
        if (cadence.jumpAtMs() == 0) {
            String message = "The receiver's time jumped forwards by " + byNs / NS_PER_S + " s";
            alerts.raise(
                    new Finding(AlertKind.TIME_JUMP, GpsTime.seconds(byNs), Double.NaN, message),
                    cadence.vehicleTimeGpsNs(nowMs));
        }
        cadence = cadence.jumpedAt(nowMs);
    }

    private Finding silence(long forMs, String message) {
        return new Finding(AlertKind.VEHICLE_SILENT, forMs / 1000.0, silenceMs / 1000.0, message);
    }

    private static Finding clock(long leadNs, String message) {
        return new Finding(AlertKind.SERVER_CLOCK, -GpsTime.seconds(leadNs), Double.NaN, message);
    }

    private static Finding inputRejected(String message) {
        return new Finding(AlertKind.INPUT_REJECTED, Double.NaN, Double.NaN, message);
    }

    private static long silentAtMs(Cadence cadence, long silenceMs) {
        return cadence.gpsNs() == 0 || cadence.silent() ? Long.MAX_VALUE : cadence.receivedAtMs() + silenceMs;
    }

    private static long continuousAtMs(Cadence cadence) {
        return cadence.jumpAtMs() == 0 ? Long.MAX_VALUE : cadence.jumpAtMs() + JUMP_CLEAR_MS;
    }
}
