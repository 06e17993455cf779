package io.fleetfix.positioning.estimation.integrity;

import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * How far faults that the position has followed may have moved it. No residual shows them afterwards, so they are
 * summed as they happen.
 *
 * @param jumpEcefM the steps of all ranges that no Doppler showed. It stays until they step back
 * @param walkEcefM the way by which the satellites have disagreed on the vehicle's track, with each other or with an IMU
 */
public record SuspectedShift(Vector3 jumpEcefM, Vector3 walkEcefM) {
    public static final SuspectedShift NONE = new SuspectedShift(Vector3.ZERO, Vector3.ZERO);

    /** Once a walk has stopped, the codes either pull the position back or show the disagreement themselves. */
    private static final double WALK_FADES_S = 120;

    /** Below this, a velocity is within the Dopplers' noise. */
    private static final double LEAST_WALK_M_PER_S = 0.1;

    /** On its way to follow a jump, the filter believes some ranges and not others, which moves the height too. */
    private static final double FOLLOWING_SHARE = 0.2;

    SuspectedShift after(Vector3 jumpSumEcefM, Estimate estimate, double elapsedS) {

        Vector3 stepNedM = Separations.ofPhaseChangesNedM(estimate);
        Vector3 atRestMPerS = Separations.atRestNedMPerS(estimate);
        if (atRestMPerS.norm() > LEAST_WALK_M_PER_S) {
            stepNedM = atRestMPerS.times(elapsedS);
        }
        double kept = stepNedM.norm() > 0 ? 1 : exp(-elapsedS / WALK_FADES_S);
        LocalFrame frame = estimate.ranges().frame();
        Vector3 walkM = walkEcefM.times(kept).plus(frame.toEcef(stepNedM));
        // The codes measure the whole of the same error, but only in the epochs in which enough of them agree.
        Vector3 codesM = frame.toEcef(Separations.ofCodesNedM(estimate));
        return new SuspectedShift(jumpSumEcefM, codesM.norm() > walkM.norm() ? codesM : walkM);
    }

    SharedError addedTo(SharedError error, LocalFrame frame) {
        Hypothesis.Margin followingM = new Hypothesis.Margin(0, FOLLOWING_SHARE * jumpEcefM.norm());
        return error.plus(
                        Hypothesis.Fault.ALL_SIGNALS,
                        Hypothesis.Margin.of(frame.toNed(jumpEcefM)).plus(followingM))
                .plus(Hypothesis.Fault.CONSTELLATION, Hypothesis.Margin.of(frame.toNed(walkEcefM)));
    }
}
