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
 * @param baseAgeS how much older the base station's data is than this epoch; like the distance, NaN without a base
 * @param covarianceNeM2 between the north and east errors; with the two sigmas it gives the error ellipse
 * @param phases one for each of {@code signals}, in the same order, or empty
 * @param late whether the epoch came as backlog, and not in the live upload's order
 * @param alongTrackPlM the protection level along the direction of travel; {@code hplM} without a direction
 * @param crossTrackPlM likewise across it
 * @param clockOffsetS how far the time tag is ahead of GPS time; NaN if that is not known
 * @param hdop the horizontal dilution of precision of the satellites in use; NaN with fewer than four
 * @param usable false without a position, with a level over its alert limit, or while the vehicle has a critical alert up
 * @param levelsSetBy the hypothesis that sets each level: horizontal, vertical, along and across. Empty as {@code signals} is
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
        double headingDeg,
        Carrier carrier,
        double baseAgeS,
        double baseDistanceM,
        double covarianceNeM2,
        List<PhaseReport> phases,
        boolean late,
        double alongTrackPlM,
        double crossTrackPlM,
        double clockOffsetS,
        double hdop,
        boolean usable,
        List<String> levelsSetBy) {

    /** The horizontal level bounds the error in every direction, so it stands in for a level that is NaN. */
    public Solution {
        alongTrackPlM = Double.isNaN(alongTrackPlM) ? hplM : alongTrackPlM;
        crossTrackPlM = Double.isNaN(crossTrackPlM) ? hplM : crossTrackPlM;
        // To the microsecond, as files hold it, so that a solution read back has the same time.
        clockOffsetS = Math.rint(clockOffsetS * 1e6) / 1e6 + 0.0;
        usable = usable && mode != Mode.NONE;
    }

    /** The answer for an epoch that gave no position. */
    public static Solution none(String vehicle, long gpsNs, int satsSeen, List<SignalReport> signals) {
        return new SolutionBuilder(vehicle, gpsNs)
                .satellites(satsSeen, 0)
                .explanation(signals, List.of(), List.of())
                .build();
    }

    /** The same solution, marked as that of a backlog. */
    public Solution asLate() {
        return new SolutionBuilder(this).late(true).build();
    }

    /** The same solution, marked as one that must not be used. */
    public Solution asUnusable() {
        return new SolutionBuilder(this).usable(false).build();
    }

    /** The time tag, in nanoseconds of GPS time since 1980-01-06. */
    public long gpsNs() {
        return GpsTime.ofWeek(gpsWeek, gpsTow);
    }

    /** When the antenna was at this position: the tag less the receiver's clock offset, where that is known. */
    public long trueGpsNs() {
        return gpsNs() - (Double.isNaN(clockOffsetS) ? 0 : GpsTime.nanos(clockOffsetS));
    }

    public boolean hasPosition() {
        return mode != Mode.NONE;
    }

    /** The true time in UTC, to the nearest millisecond. */
    public Instant time() {
        return Instant.ofEpochMilli(GpsTime.toUnixMs(trueGpsNs() + GpsTime.NS_PER_MS / 2));
    }
}
