package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.carrier.IntegerFix;
import io.fleetfix.positioning.estimation.filter.Estimate;
import io.fleetfix.positioning.estimation.state.Gaussian;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * The last fixed position, carried on by the measured displacements. It shortens the way back to a fix after an outage
 * or a change of base, and never enters the float filter.
 *
 * @param offsetNedM from the code solution
 */
public record CarriedFix(Vector3 offsetNedM, Vector3 sigmaNedM, double wrongProbability) {
    private static final double DRIFT_M_PER_S = 0.01;

    /** The phases that gave it are mostly still there, so it must not count as much as they do. */
    private static final double LEAST_SIGMA_M = 0.04;

    static CarriedFix of(IntegerFix fix) {
        Gaussian x = fix.states();
        return new CarriedFix(
                x.vector(OffsetBlock.OFFSET), roots(x.vectorCovariance(OffsetBlock.OFFSET)), fix.wrongProbability());
    }

    /** Null once the code solution is as good. Errors of speed last, so the sigmas add up, and not their squares. */
    @Nullable
    CarriedFix carriedTo(Estimate code, double elapsedS) {
        Estimate.DeadReckoning move = code.deadReckoning();
        if (move == null) {
            return null;
        }
        Vector3 sigmaM = sigmaNedM
                .plus(roots(move.covarianceNedM2()).times(1))
                .plus(new Vector3(1, 1, 2).times(DRIFT_M_PER_S * elapsedS));
        return sigmaM.norm() < roots(code.covarianceNedM2()).norm() * RtkTuning.DEFAULT.codeScale()
                ? new CarriedFix(offsetNedM.plus(move.offsetNedM()), sigmaM, wrongProbability)
                : null;
    }

    void condition(Gaussian x) {
        for (int axis = 0; axis < 3; axis++) {
            double sigmaM = max(LEAST_SIGMA_M, sigmaNedM.component(axis));
            x.update(
                    new int[] {OffsetBlock.OFFSET + axis},
                    new double[] {1},
                    offsetNedM.component(axis),
                    sigmaM * sigmaM);
        }
    }

    private static Vector3 roots(Matrix3 covariance) {
        return new Vector3(
                sqrt(covariance.x().x()),
                sqrt(covariance.y().y()),
                sqrt(covariance.z().z()));
    }
}
