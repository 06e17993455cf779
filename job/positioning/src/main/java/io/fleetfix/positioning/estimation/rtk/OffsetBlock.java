package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.MeasurementModel;
import io.fleetfix.positioning.estimation.kalman.Measurements;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * Where the antenna is from the code solution, in north, east and down. The code filter measures the displacement that
 * carries it on, from Dopplers, phase changes or an IMU. The code solution itself is the measurement that it is zero.
 */
final class OffsetBlock implements StateBlock, MeasurementModel {
    /** The keys are also the states' indices. */
    static final int OFFSET = 0;

    /** A copy of the offset, as it was at the last fix. */
    static final int AT_LAST_FIX = 5;

    /** Keeps a copy's covariance positive definite. */
    private static final double COPY_M2 = 1e-6;

    private final Estimate code;
    private final double codeFactor;
    private final double elapsedS;
    private boolean started;

    /** The code solution's variances are taken {@code codeFactor} times. */
    OffsetBlock(Estimate code, double codeFactor, double elapsedS) {
        this.code = code;
        this.codeFactor = codeFactor;
        this.elapsedS = elapsedS;
    }

    /** The covariance of the move since the last epoch. */
    Matrix3 displacementNedM2() {
        Estimate.DeadReckoning move = code.deadReckoning();
        double addedM2 = RtkTuning.CODE.displacementM() * RtkTuning.CODE.displacementM() * elapsedS;
        return (move == null ? code.covarianceNedM2() : move.covarianceNedM2()).plus(Matrix3.IDENTITY, addedM2);
    }

    @Override
    public void declare(StateLayout layout) {
        layout.need(OFFSET, 3);
        layout.need(AT_LAST_FIX, 3);
    }

    @Override
    public void predict(Gaussian x) {
        Estimate.DeadReckoning move = code.deadReckoning();
        if (move == null || x.isNew(OFFSET)) {
            restart(x);
            return;
        }
        x.set(OFFSET, x.vector(OFFSET).plus(move.offsetNedM()));
        for (int axis = 0; axis < 3; axis++) {
            // An error of speed lasts, so it is the sigmas of successive moves that add up: (a + b)² = a² + 2ab + b².
            x.addVariance(
                    OFFSET + axis,
                    2
                            * sqrt(sinceCopyM2(x, axis)
                                    * move.covarianceNedM2().diagonal().component(axis)));
        }
        add(x, displacementNedM2(), 1);
    }

    /** Takes the code solution as it is. */
    void restart(Gaussian x) {
        started = true;
        x.set(OFFSET, Vector3.ZERO);
        for (int axis = 0; axis < 3; axis++) {
            x.restart(OFFSET + axis, 0);
        }
        add(x, code.covarianceNedM2(), codeFactor);
    }

    /** Whether the way from the last fix is known better than the code solution is. */
    boolean carries(Gaussian x) {
        return !started
                && sinceCopyM2(x, 0) + sinceCopyM2(x, 1)
                        < codeFactor
                                * (code.varianceNedM2().x()
                                        + code.varianceNedM2().y());
    }

    /** Makes the copy anew. */
    static void copy(Gaussian x) {
        for (int axis = 0; axis < 3; axis++) {
            x.restart(AT_LAST_FIX + axis, COPY_M2);
            x.set(AT_LAST_FIX + axis, 0);
            x.accumulate(AT_LAST_FIX + axis, OFFSET + axis, 1);
        }
    }

    /**
     * An error that lasts for τ averages out like white noise of 2τ/Δt times its variance. But while the code filter
     * converges, all that it gains is new, so the offset is never left less sure than the code solution is.
     */
    @Override
    public void measure(Gaussian x, Measurements out) {
        for (int axis = 0; !started && axis < 3; axis++) {
            double whole = 1 / (codeFactor * code.varianceNedM2().component(axis));
            double information = max(
                    whole * min(1, elapsedS / (2 * RtkTuning.CODE.correlationS())),
                    whole - 1 / x.variance(OFFSET + axis));
            out.add(new int[] {OFFSET + axis}, new double[] {1}, 0, 1 / information);
        }
    }

    private static double sinceCopyM2(Gaussian x, int axis) {
        return max(
                0,
                x.variance(OFFSET + axis)
                        - 2 * x.covariance(OFFSET + axis, AT_LAST_FIX + axis)
                        + x.variance(AT_LAST_FIX + axis));
    }

    private static void add(Gaussian x, Matrix3 covariance, double factor) {
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j <= i; j++) {
                x.addCovariance(
                        OFFSET + i, OFFSET + j, factor * covariance.row(i).component(j));
            }
        }
    }
}
