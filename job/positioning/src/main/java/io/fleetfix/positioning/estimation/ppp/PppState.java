package io.fleetfix.positioning.estimation.ppp;

import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.kalman.CompactGaussian;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What PPP remembers of one vehicle.
 *
 * @param gpsNs the time of the last update
 * @param originEcefM the point that the position states are counted from
 * @param solution what the last update gave
 * @param shiftEcefM how far that lay from the position of the float states
 * @param lastingResidualM2 the mean square of the code filter's residuals, beyond their noise
 * @param wrongProbability that of its integers; 1 if it had none
 * @param standby whether the last update was under a base
 * @param handover null unless the states hold an offset from an RTK position
 * @param repairFromGpsNs since when the slips of an outage have waited for their repair; 0 if none do
 */
public record PppState(
        long gpsNs,
        Vector3 originEcefM,
        CompactGaussian states,
        List<Arc> arcs,
        Position solution,
        Vector3 shiftEcefM,
        double lastingResidualM2,
        double wrongProbability,
        boolean standby,
        @Nullable Handover handover,
        Travel travel,
        long repairFromGpsNs) {

    /** A position with its bounds, and whether it rests on integers. */
    public record Position(Vector3 ecefM, Matrix3 covarianceNedM2, ProtectionLevels levels, boolean fixed) {}

    PppState with(List<Arc> flagged, Travel further, long waitingFromGpsNs) {
        return new PppState(
                gpsNs,
                originEcefM,
                states,
                flagged,
                solution,
                shiftEcefM,
                lastingResidualM2,
                wrongProbability,
                standby,
                handover,
                further,
                waitingFromGpsNs);
    }
}
