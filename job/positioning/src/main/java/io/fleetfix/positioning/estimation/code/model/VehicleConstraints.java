package io.fleetfix.positioning.estimation.code.model;

import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.inertial.ImuIncrement;
import io.fleetfix.positioning.estimation.inertial.NonHolonomicConstraint;
import io.fleetfix.positioning.estimation.inertial.Strapdown;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.MeasurementModel;
import io.fleetfix.positioning.estimation.kalman.Measurements;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/** What is known of any road vehicle. These rows keep an IMU's errors in check, and need no weighing. */
public record VehicleConstraints(InertialBlock inertial) implements MeasurementModel {
    private static final double SLIP_M_PER_S = 0.1;

    /** The sensor may be this far from the rear axle, and so move sideways in a turn. */
    private static final double AXLE_M = 1;

    private static final double STILL_M_PER_S = 0.02;

    private static final double GATE_SIGMAS = 4;

    @Override
    public void measure(Gaussian x, Measurements out) {
        ImuIncrement sums = inertial.sums();
        if (inertial.stands(x)) {
            zeroVelocity(x, sums, out);
        } else {
            nonHolonomic(x, sums, out);
        }
    }

    /** Zero-velocity update: a vehicle that stands neither moves nor turns, so its gyro reads its own bias. */
    private void zeroVelocity(Gaussian x, ImuIncrement sums, Measurements out) {
        Vector3 biasRadPerS = inertial.rateBiasAtRestRadPerS();
        double variance = square(inertial.aiding().options().gyro().noise()) / sums.seconds();
        double[] one = {1};
        for (int axis = 0; axis < 3; axis++) {
            int bias = x.indexOf(InertialBlock.RATE_BIAS) + axis;
            if (square(biasRadPerS.component(axis) - x.mean(bias))
                    < square(GATE_SIGMAS) * (variance + x.variance(bias))) {
                out.add(new int[] {bias}, one, biasRadPerS.component(axis), variance);
            }
            out.add(new int[] {MotionBlock.VELOCITY + axis}, one, 0, square(STILL_M_PER_S) / sums.seconds());
        }
    }

    /** Non-holonomic constraint: a car's sideways and vertical velocities are zero. */
    private void nonHolonomic(Gaussian x, ImuIncrement sums, Measurements out) {
        Strapdown path = inertial.path();
        Vector3 turnRadPerS = inertial.turnRadPerS();
        Vector3 velocity = path.velocityMPerS().value();
        Vector3 swingMPerS = inertial.swingMPerS();
        // A sideways slip lasts for about a second, so faster epochs bring no more knowledge.
        double variance = (square(SLIP_M_PER_S) + square(AXLE_M * turnRadPerS.norm())) / min(1, sums.seconds());
        int v = MotionBlock.VELOCITY;
        int attitude = x.indexOf(InertialBlock.ATTITUDE);
        Matrix3 correction = inertial.mounting(x).correction();
        for (int axis = 1; axis < 3; axis++) {
            int mounting = x.indexOf(InertialBlock.MOUNTING) + axis - 1;
            NonHolonomicConstraint slip =
                    NonHolonomicConstraint.of(axis, path.attitude(), velocity, swingMPerS, correction);
            Vector3 byVelocity = slip.byVelocity();
            Vector3 byAttitude = slip.byAttitude();
            out.add(
                    new int[] {v, v + 1, v + 2, attitude, attitude + 1, attitude + 2, mounting},
                    new double[] {
                        byVelocity.x(),
                        byVelocity.y(),
                        byVelocity.z(),
                        byAttitude.x(),
                        byAttitude.y(),
                        byAttitude.z(),
                        slip.byMounting()
                    },
                    byVelocity.dot(velocity) + slip.byMounting() * x.mean(mounting) - slip.mPerS(),
                    variance);
        }
    }

    private static double square(double value) {
        return value * value;
    }
}
