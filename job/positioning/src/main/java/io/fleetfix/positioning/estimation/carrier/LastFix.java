package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.carrier.integer.Evidence;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.tuning.Integers;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * The last fixed position. Three states hold how far the float position lay from it, and the later phases go on
 * measuring that offset. Only a copy of the states is told that it is zero, so a wrong fix never enters the filter.
 *
 * @param sameFrame false once the provider has changed to one whose frame may be another
 */
public record LastFix(Vector3 sigmaNedM, Evidence evidence, boolean sameFrame) {
    /** Keeps the covariance positive definite. */
    private static final double COPY_M2 = 1e-6;

    /** χ² with three degrees of freedom exceeds this once in a thousand. */
    private static final double REFUTED = 16.3;

    /** Counts the offset from this fix, which is of the floats' own epoch. */
    static LastFix tie(Gaussian floats, IntegerFix fix) {
        Gaussian fixed = fix.states();
        double[] sigmasM = new double[3];
        for (int axis = 0; axis < 3; axis++) {
            floats.restart(PositionBlock.LAST_FIX + axis, -fixed.mean(PositionBlock.POSITION + axis), COPY_M2);
            floats.accumulate(PositionBlock.LAST_FIX + axis, PositionBlock.POSITION + axis, 1);
            sigmasM[axis] = sqrt(fixed.variance(PositionBlock.POSITION + axis));
        }
        return new LastFix(new Vector3(sigmasM[0], sigmasM[1], sigmasM[2]), fix.evidence(), true);
    }

    LastFix inAnotherFrame() {
        return new LastFix(sigmaNedM, evidence, false);
    }

    public double wrongProbability() {
        return evidence.wrongProbability();
    }

    /** A copy of the floats that believes it; null if they show that the frame is another. */
    @Nullable
    Gaussian condition(Gaussian floats, double leastSigmaM) {
        Gaussian x = floats.copy();
        double chiSquare = 0;
        for (int axis = 0; axis < 3; axis++) {
            int state = PositionBlock.LAST_FIX + axis;
            double varianceM2 = square(max(leastSigmaM, sigmaNedM.component(axis)));
            chiSquare += square(x.mean(state)) / (x.variance(state) + varianceM2);
            Row.of(state, 1).update(x, 0, varianceM2);
        }
        return sameFrame || chiSquare < REFUTED ? x : null;
    }

    static boolean isSpent(Gaussian floats, Gaussian conditioned, Integers tuning) {
        return conditioned.vectorCovariance(PositionBlock.POSITION).trace()
                > tuning.spentShare()
                        * floats.vectorCovariance(PositionBlock.POSITION).trace();
    }
}
