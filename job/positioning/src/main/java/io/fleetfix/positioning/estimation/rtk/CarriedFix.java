package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.carrier.IntegerFix;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * The last fixed position. The float filter keeps a copy of its own position of that epoch, and so knows how far the
 * vehicle has moved since. The fix is applied to that copy, and only while integers are sought: it never enters the filter.
 *
 * @param offsetNedM from the code solution of that epoch
 */
public record CarriedFix(Vector3 offsetNedM, Vector3 sigmaNedM, double wrongProbability) {
    /** The phases that gave it are mostly still there, so it must not count as much as they do. */
    private static final double LEAST_SIGMA_M = 0.03;

    static CarriedFix of(IntegerFix fix) {
        Gaussian x = fix.states();
        int p = OffsetBlock.OFFSET;
        return new CarriedFix(
                x.vector(p),
                new Vector3(sqrt(x.variance(p)), sqrt(x.variance(p + 1)), sqrt(x.variance(p + 2))),
                fix.wrongProbability());
    }

    void condition(Gaussian x) {
        for (int axis = 0; axis < 3; axis++) {
            double sigmaM = max(LEAST_SIGMA_M, sigmaNedM.component(axis));
            x.update(
                    new int[] {OffsetBlock.AT_LAST_FIX + axis},
                    new double[] {1},
                    offsetNedM.component(axis),
                    sigmaM * sigmaM);
        }
    }
}
