package io.fleetfix.positioning.estimation.code.model;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;

/** Motion without an IMU: constant acceleration under white jerk (dissertation, appendix B.1). */
public record ConstantAcceleration(Vector3 lastEcefM, StoredGaussian last, Tuning.Dynamics dynamics, double dt)
        implements MotionModel {
    @Override
    public Vector3 positionEcefM() {
        return LocalFrame.at(lastEcefM)
                .positionEcefM(last.vector(MotionBlock.VELOCITY)
                        .times(dt)
                        .plus(last.vector(MotionBlock.ACCELERATION).times(dt * dt / 2)));
    }

    @Override
    public void move(Gaussian x) {
        double dt2 = dt * dt;
        for (int axis = 0; axis < 3; axis++) {
            int p = MotionBlock.POSITION + axis;
            int v = MotionBlock.VELOCITY + axis;
            int a = MotionBlock.ACCELERATION + axis;
            int d = MotionBlock.DISPLACEMENT + axis;
            double q = dt * (axis < 2 ? dynamics.horizontalJerkM2PerS5() : dynamics.verticalJerkM2PerS5());
            x.accumulate(d, v, dt);
            x.accumulate(d, a, dt2 / 2);
            x.accumulate(v, a, dt);
            x.addVariance(d, q * dt2 * dt2 / 20 + MotionBlock.SWAY_M2);
            x.addVariance(v, q * dt2 / 3);
            x.addVariance(a, q);
            x.addCovariance(d, v, q * dt2 * dt / 8);
            x.addCovariance(d, a, q * dt2 / 6);
            x.addCovariance(v, a, q * dt / 2);
            x.accumulate(p, d, 1);
            x.addVariance(p, dynamics.creepM2PerS() * dt);
        }
    }
}
