package io.fleetfix.positioning.result;

import io.fleetfix.positioning.gnss.GpsTime;
import java.time.Instant;
import java.util.List;

/**
 * One epoch's answer, as the solutions topic carries it. Where there is no fix, the numbers of the fix are NaN.
 *
 * @param heightM above the WGS 84 ellipsoid
 * @param source the corrections in use; empty for none
 * @param specMet whether the weights met DiagRAPS's constraint, which alone does not bound the sigmas
 * @param signals empty unless explanations are asked for
 * @param gap how far risk and penalty may be above their global optimum; NaN unless the estimator seeks that
 * @param headingDeg clockwise from true north; like roll and pitch, NaN unless an IMU is in use
 */
public record Solution(
        String vehicle,
        int gpsWeek,
        double gpsTow,
        double latDeg,
        double lonDeg,
        double heightM,
        double vnMps,
        double veMps,
        double vdMps,
        double sigmaNM,
        double sigmaEM,
        double sigmaDM,
        double hplM,
        double vplM,
        Mode mode,
        int satsSeen,
        int satsUsed,
        double risk,
        boolean specMet,
        double penalty,
        String source,
        List<SignalReport> signals,
        double gap,
        double rollDeg,
        double pitchDeg,
        double headingDeg) {

    /** The time tag, in nanoseconds of GPS time since 1980-01-06. */
    public long gpsNs() {
        return GpsTime.ofWeek(gpsWeek, gpsTow);
    }

    public boolean hasPosition() {
        return mode != Mode.NONE;
    }

    /** The time tag in UTC, to the millisecond. */
    public Instant time() {
        return Instant.ofEpochMilli(GpsTime.toUnixMs(gpsNs()));
    }
}
