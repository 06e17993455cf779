package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.max;
import static java.lang.Math.min;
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
 * @param codesEcefM where the codes of all constellations but one have put the position. They measure the whole of the same
 *     error, but only in the epochs in which enough of them agree
 * @param codesForS the time over which that is forgotten, unless they show it again
 */
public record SuspectedShift(Vector3 jumpEcefM, Vector3 walkEcefM, Vector3 codesEcefM, double codesForS) {
    public static final SuspectedShift NONE = new SuspectedShift(Vector3.ZERO, Vector3.ZERO, Vector3.ZERO, 0);

    /** Once a walk has stopped, the codes either pull the position back or show the disagreement themselves. */
    private static final double WALK_FADES_S = 120;

    /** A few reflections can agree on a shift for an epoch or two. So what codes show is kept only this many times as long as it lasted. */
    private static final double CODES_KEPT = 10;

    private static final double MAX_CODES_KEPT_S = 2 * WALK_FADES_S;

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
        Vector3 shownM = frame.toEcef(Separations.ofCodesNedM(estimate));
        double leftS = max(0, codesForS - elapsedS);
        return new SuspectedShift(
                jumpSumEcefM,
                walkM,
                longer(shownM, leftS > 0 ? codesEcefM.times(leftS / codesForS) : Vector3.ZERO),
                shownM.norm() > 0 ? min(MAX_CODES_KEPT_S, leftS + CODES_KEPT * elapsedS) : leftS);
    }

    private static Vector3 longer(Vector3 one, Vector3 other) {
        return one.norm() > other.norm() ? one : other;
    }

    SharedError addedTo(SharedError error, LocalFrame frame) {
        Hypothesis.Margin followingM = new Hypothesis.Margin(0, FOLLOWING_SHARE * jumpEcefM.norm());
        return error.plus(
                        Hypothesis.Fault.ALL_SIGNALS,
                        Hypothesis.Margin.of(frame.toNed(jumpEcefM)).plus(followingM))
                .plus(Hypothesis.Fault.CONSTELLATION, Hypothesis.Margin.of(frame.toNed(longer(codesEcefM, walkEcefM))));
    }
}
