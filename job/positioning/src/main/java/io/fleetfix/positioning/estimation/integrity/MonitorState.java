package io.fleetfix.positioning.estimation.integrity;

import io.fleetfix.positioning.estimation.code.model.ReceiverNoise;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.AlertKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the monitor remembers of one vehicle.
 *
 * @param blindS how long it has driven by its IMU with no satellites to check that
 */
public record MonitorState(
        List<Latch> latches,
        @Nullable LastFix lastFix,
        ReceiverNoise noise,
        SignalMemory signals,
        SuspectedShift shift,
        ColdStartMargin start,
        double blindS,
        UnfeltMotion unfelt) {
    public static final MonitorState NEW = new MonitorState(
            List.of(),
            null,
            ReceiverNoise.UNKNOWN,
            SignalMemory.EMPTY,
            SuspectedShift.NONE,
            ColdStartMargin.NONE,
            0,
            UnfeltMotion.NONE);

    /** This error, with what the faults that have been followed may have added. */
    public SharedError suspected(SharedError error, LocalFrame frame) {
        return shift.addedTo(unfelt.addedTo(error), frame);
    }

    /** Whether an alert is up for an error that all ranges share, so that the position has followed it. */
    public boolean doubtsAllRanges() {
        return isRaised(AlertKind.MEASUREMENT_JUMP) || isRaised(AlertKind.BASE_POSITION);
    }

    boolean isRaised(AlertKind kind) {
        for (Latch latch : latches) {
            if (latch.raised() && latch.kind() == kind) {
                return true;
            }
        }
        return false;
    }

    double sinceFixS(long gpsNs) {
        return lastFix == null ? Double.POSITIVE_INFINITY : Math.abs(GpsTime.seconds(gpsNs - lastFix.gpsNs()));
    }

    /** The last position, kept across restarts of the filter, so that a jump shows. */
    public record LastFix(long gpsNs, Vector3 positionEcefM, Vector3 velocityEcefMPerS, double boundM) {}
}
