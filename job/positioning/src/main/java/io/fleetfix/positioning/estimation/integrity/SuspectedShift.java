package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.filter.Estimate;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * How far faults that the position has followed may have moved it. No residual shows them afterwards, so they are
 * summed as they happen.
 *
 * @param jumpEcefM the steps of all ranges that no Doppler showed. It stays until they step back
 * @param walkEcefM the way by which the satellites' phases have disagreed on the vehicle's motion
 */
public record SuspectedShift(Vector3 jumpEcefM, Vector3 walkEcefM) {
    public static final SuspectedShift NONE = new SuspectedShift(Vector3.ZERO, Vector3.ZERO);

    /** Once a walk has stopped, the codes either pull the position back or show the disagreement themselves. */
    private static final double WALK_FADES_S = 120;

    SuspectedShift after(Vector3 jumpSumEcefM, Estimate estimate, double elapsedS) {
        Vector3 stepNedM = Separations.ofPhaseChangesNedM(estimate);
        double kept = stepNedM.norm() > 0 ? 1 : exp(-elapsedS / WALK_FADES_S);
        return new SuspectedShift(
                jumpSumEcefM,
                walkEcefM.times(kept).plus(estimate.ranges().frame().toEcef(stepNedM)));
    }

    /** The walk and the codes' separation measure the same error, so the larger counts. */
    ProtectionLevels widen(ProtectionLevels levels, Estimate estimate) {
        LocalFrame frame = estimate.ranges().frame();
        Vector3 jumpM = frame.toNed(jumpEcefM);
        Vector3 walkM = frame.toNed(walkEcefM);
        Vector3 codesM = Separations.ofCodesNedM(estimate);
        return levels.plus(
                horizontal(jumpM) + max(horizontal(walkM), horizontal(codesM)),
                abs(jumpM.z()) + max(abs(walkM.z()), abs(codesM.z())));
    }

    private static double horizontal(Vector3 nedM) {
        return sqrt(nedM.x() * nedM.x() + nedM.y() * nedM.y());
    }
}
