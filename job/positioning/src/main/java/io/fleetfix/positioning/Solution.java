package io.fleetfix.positioning;

import static java.lang.Math.sqrt;
import static java.lang.Math.toDegrees;

import io.fleetfix.positioning.filter.Attitude;
import io.fleetfix.positioning.filter.Estimate;
import io.fleetfix.positioning.geo.Geodetic;
import io.fleetfix.positioning.geo.Vector3;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.integrity.ProtectionLevels;
import io.fleetfix.positioning.ranging.Mode;
import io.fleetfix.positioning.ranging.Sky;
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

    static Solution of(
            String vehicle, Sky sky, Estimate estimate, ProtectionLevels levels, List<SignalReport> signals) {
        Geodetic place = Geodetic.of(estimate.positionEcefM());
        Vector3 velocity = estimate.velocityNedMPerS();
        Vector3 variance = estimate.varianceNedM2();
        Mode mode = estimate.mode();
        Attitude attitude = estimate.attitude();
        Vector3 anglesDeg = attitude == null
                ? Vector3.ZERO.times(Double.NaN)
                : attitude.anglesRad().times(toDegrees(1));
        return new Solution(
                vehicle,
                GpsTime.week(sky.gpsNs()),
                GpsTime.secondsOfWeek(sky.gpsNs()),
                toDegrees(place.latRad()),
                toDegrees(place.lonRad()),
                place.heightM(),
                velocity.x(),
                velocity.y(),
                velocity.z(),
                sqrt(variance.x()),
                sqrt(variance.y()),
                sqrt(variance.z()),
                levels.horizontalM(),
                levels.verticalM(),
                mode,
                sky.satellitesSeen(),
                estimate.satellitesUsed(),
                estimate.selection().risk(),
                mode != Mode.PREDICTED && estimate.selection().shortfall() == 0,
                estimate.selection().penalty(),
                mode == Mode.PREDICTED ? "" : estimate.ranges().source(),
                signals,
                estimate.selection().gap(),
                anglesDeg.x(),
                anglesDeg.y(),
                anglesDeg.z());
    }

    static Solution none(String vehicle, Sky sky, List<SignalReport> signals) {
        double no = Double.NaN;
        int week = GpsTime.week(sky.gpsNs());
        double tow = GpsTime.secondsOfWeek(sky.gpsNs());
        return new Solution(
                vehicle,
                week,
                tow,
                no,
                no,
                no,
                no,
                no,
                no,
                no,
                no,
                no,
                no,
                no,
                Mode.NONE,
                sky.satellitesSeen(),
                0,
                no,
                false,
                no,
                "",
                signals,
                no,
                no,
                no,
                no);
    }

    public long gpsNs() {
        return GpsTime.ofWeek(gpsWeek, gpsTow);
    }

    public boolean hasPosition() {
        return mode != Mode.NONE;
    }
}
