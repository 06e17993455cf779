package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.filter.Estimate;
import io.fleetfix.positioning.estimation.measurement.MeasurementModel;
import io.fleetfix.positioning.estimation.measurement.Measurements;
import io.fleetfix.positioning.estimation.state.Gaussian;
import io.fleetfix.positioning.estimation.state.StateBlock;
import io.fleetfix.positioning.estimation.state.StateLayout;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * Where the antenna is from the code solution, in north, east and down. The code filter measures the displacement that
 * carries it on, from Dopplers, phase changes or an IMU. The code solution itself is the measurement that it is zero.
 */
final class OffsetBlock implements StateBlock, MeasurementModel {
    /** The key is also the state's index. */
    static final int OFFSET = 0;

    private final Estimate code;
    private final double elapsedS;
    private final RtkTuning tuning = RtkTuning.DEFAULT;
    private boolean started;

    OffsetBlock(Estimate code, double elapsedS) {
        this.code = code;
        this.elapsedS = elapsedS;
    }

    /** The covariance of the move since the last epoch. */
    Matrix3 displacementNedM2() {
        Estimate.DeadReckoning move = code.deadReckoning();
        double addedM2 = tuning.displacementM() * tuning.displacementM() * elapsedS;
        return Matrix3.ZERO
                .plus(move == null ? code.covarianceNedM2() : move.covarianceNedM2(), 4)
                .plus(Matrix3.IDENTITY, addedM2);
    }

    @Override
    public void declare(StateLayout layout) {
        layout.need(OFFSET, 3);
    }

    @Override
    public void predict(Gaussian x) {
        Estimate.DeadReckoning move = code.deadReckoning();
        if (move == null || x.isNew(OFFSET)) {
            restart(x);
        } else {
            x.set(OFFSET, x.vector(OFFSET).plus(move.offsetNedM()));
            add(x, displacementNedM2(), 1);
        }
    }

    /** Takes the code solution as it is. */
    void restart(Gaussian x) {
        started = true;
        x.set(OFFSET, Vector3.ZERO);
        for (int axis = 0; axis < 3; axis++) {
            x.restart(OFFSET + axis, 0);
        }
        add(x, code.covarianceNedM2(), tuning.codeScale() * tuning.codeScale());
    }

    /**
     * An error that lasts for τ averages out like white noise of 2τ/Δt times its variance. But while the code filter
     * converges, all that it gains is new, so the offset is never left less sure than the code solution is.
     */
    @Override
    public void measure(Gaussian x, Measurements out) {
        for (int axis = 0; !started && axis < 3; axis++) {
            double whole = 1
                    / (tuning.codeScale()
                            * tuning.codeScale()
                            * code.varianceNedM2().component(axis));
            double information = max(
                    whole * min(1, elapsedS / (2 * tuning.codeCorrelationS())), whole - 1 / x.variance(OFFSET + axis));
            out.add(new int[] {OFFSET + axis}, new double[] {1}, 0, 1 / information);
        }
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
