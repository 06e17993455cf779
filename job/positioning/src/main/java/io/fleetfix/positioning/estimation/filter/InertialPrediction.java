package io.fleetfix.positioning.estimation.filter;

import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.inertial.Aiding;
import io.fleetfix.positioning.estimation.inertial.ImuOptions;
import io.fleetfix.positioning.estimation.inertial.NonHolonomicConstraint;
import io.fleetfix.positioning.estimation.inertial.Strapdown;
import io.fleetfix.positioning.estimation.inertial.Sums;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;

/**
 * The second motion model: carries the states through one epoch's IMU samples, and applies what is known of a road
 * vehicle. Position and velocity remain the antenna's, so the measurement update is the same as without an IMU.
 */
final class InertialPrediction {
    private static final double START_TILT_RAD = 0.06;
    private static final double START_HEADING_RAD = 0.15;
    private static final double START_MOUNTING_RAD = 0.05;
    private static final double REST_BIAS_RAD_PER_S = 1e-3;

    /** A load makes the body sit differently. */
    private static final double MOUNTING_WALK_RAD = 1e-4;

    /** The gyro's errors of scale and axes, as a share of the turn in a second. */
    private static final double SCALE = 0.01;

    private static final double SLIP_M_PER_S = 0.1;

    /** The sensor may be this far from the rear axle, and so move sideways in a turn. */
    private static final double AXLE_M = 1;

    private static final double STILL_M_PER_S = 0.02;
    private static final double MAY_STAND_M_PER_S = 0.5;
    private static final double MAY_STAND_M_PER_S2 = 0.15;
    private static final double GATE_SIGMAS = 4;

    private final Aiding aiding;
    private final LocalFrame frame;
    private final Vector3 startNedMPerS;
    private final Strapdown path;
    private final Sums sums;
    private final boolean fresh;
    private final Vector3 rateBiasRadPerS;

    InertialPrediction(FilterState state, Aiding aiding) {
        this.aiding = aiding;
        frame = LocalFrame.at(state.positionEcefM());
        sums = aiding.motion().sums();
        startNedMPerS = state.vector(States.VELOCITY);
        Matrix3 attitude = frame.ecefToNed().times(aiding.bodyToEcef());
        int first = Arrays.binarySearch(state.keys(), States.INERTIAL);
        fresh = first < 0;
        Vector3 restRadPerS = aiding.restRateRadPerS();
        rateBiasRadPerS =
                !fresh ? state.vector(first + States.RATE_BIAS) : restRadPerS == null ? Vector3.ZERO : restRadPerS;
        path = new Strapdown(
                        frame.place(),
                        attitude,
                        startNedMPerS,
                        fresh ? Vector3.ZERO : state.vector(first + States.FORCE_BIAS),
                        rateBiasRadPerS)
                .through(aiding.motion(), aiding.options().leverArmM());
    }

    Vector3 positionEcefM() {
        return frame.positionEcefM(path.stepM().value());
    }

    double maxOutageS() {
        return aiding.options().maxOutageS();
    }

    /** The offset is where the predicted position lies from the linearisation point. */
    void move(Gaussian x, ErrorModel.Dynamics dynamics, Vector3 offsetNedM) {
        int first = x.indexOf(States.INERTIAL);
        if (fresh) {
            start(x, first);
        }
        double dt = sums.seconds();
        // Each row reads states that have not moved yet.
        for (int axis = 0; axis < 3; axis++) {
            x.accumulate(States.STEP + axis, States.VELOCITY + axis, dt);
        }
        couple(x, States.STEP, first, path.stepM());
        couple(x, States.VELOCITY, first, path.velocityMPerS());
        couple(x, first, first + States.RATE_BIAS, path.attitudeByRateBias());
        addNoise(x, first, dt);
        for (int axis = 0; axis < 3; axis++) {
            x.accumulate(States.POSITION + axis, States.STEP + axis, 1);
            Prediction.addVariance(x, States.POSITION + axis, dynamics.creepM2PerS() * dt);
            x.restart(States.ACCELERATION + axis, 1);
        }
        x.set(States.POSITION, offsetNedM);
        x.set(States.STEP, offsetNedM);
        x.set(States.VELOCITY, path.velocityMPerS().value());
        // Only the other motion model uses it, should the samples stop.
        x.set(
                States.ACCELERATION,
                x.vector(States.VELOCITY).minus(startNedMPerS).times(1 / dt));
        x.set(first, Vector3.ZERO);

        boolean stands = sums.isQuiet()
                && x.vector(States.VELOCITY).norm() < MAY_STAND_M_PER_S
                && x.vector(States.ACCELERATION).norm() < MAY_STAND_M_PER_S2;
        if (stands) {
            standStill(x, first);
        } else {
            keepOnWheels(x, first);
        }
    }

    /** The attitude with the error that the update has found. */
    Attitude attitude(Gaussian x) {
        int first = x.indexOf(States.INERTIAL);
        Matrix3 turned = Matrix3.rotation(x.vector(first)).times(path.attitude());
        Matrix3 square = Matrix3.triad(turned.x(), turned.y());
        Vector3 mountingRad = new Vector3(0, -x.mean[first + States.MOUNTING + 1], x.mean[first + States.MOUNTING]);
        return new Attitude(
                frame.ecefToNed().transposed().times(square),
                square.times(Matrix3.rotation(mountingRad)).anglesRad());
    }

    private void start(Gaussian x, int first) {
        double rateBias =
                aiding.restRateRadPerS() == null ? aiding.options().gyro().bias() : REST_BIAS_RAD_PER_S;
        for (int axis = 0; axis < 3; axis++) {
            x.restart(first + axis, square(axis < 2 ? START_TILT_RAD : START_HEADING_RAD));
            x.restart(
                    first + States.FORCE_BIAS + axis,
                    square(aiding.options().accelerometer().bias()));
            x.restart(first + States.RATE_BIAS + axis, square(rateBias));
        }
        x.restart(first + States.MOUNTING, square(START_MOUNTING_RAD));
        x.restart(first + States.MOUNTING + 1, square(START_MOUNTING_RAD));
        x.set(first + States.RATE_BIAS, rateBiasRadPerS);
    }

    private void addNoise(Gaussian x, int first, double dt) {
        ImuOptions.Errors accelerometer = aiding.options().accelerometer();
        ImuOptions.Errors gyro = aiding.options().gyro();
        double q = square(accelerometer.noise()) * dt;
        for (int axis = 0; axis < 3; axis++) {
            Prediction.addVariance(x, States.STEP + axis, q * dt * dt / 3 + Prediction.SWAY_M2);
            Prediction.addVariance(x, States.VELOCITY + axis, q);
            x.addCovariance(States.STEP + axis, States.VELOCITY + axis, q * dt / 2);
            Prediction.addVariance(
                    x,
                    first + axis,
                    (square(gyro.noise())
                                    + square(SCALE * sums.meanRateRadPerS().norm()))
                            * dt);
            Prediction.addVariance(x, first + States.FORCE_BIAS + axis, square(accelerometer.walk()) * dt);
            Prediction.addVariance(x, first + States.RATE_BIAS + axis, square(gyro.walk()) * dt);
        }
        Prediction.addVariance(x, first + States.MOUNTING, square(MOUNTING_WALK_RAD) * dt);
        Prediction.addVariance(x, first + States.MOUNTING + 1, square(MOUNTING_WALK_RAD) * dt);
    }

    /** It neither moves nor turns, so the gyro reads its bias. */
    private void standStill(Gaussian x, int first) {
        Vector3 biasRadPerS = rateBiasRadPerS.plus(path.turnRadPerS(sums.meanRateRadPerS()));
        double[] one = {1};
        for (int axis = 0; axis < 3; axis++) {
            int bias = first + States.RATE_BIAS + axis;
            double variance = square(aiding.options().gyro().noise()) / sums.seconds();
            if (square(biasRadPerS.component(axis) - x.mean[bias])
                    < square(GATE_SIGMAS) * (variance + x.covariance(bias, bias))) {
                x.update(new int[] {bias}, one, biasRadPerS.component(axis), variance);
            }
            x.update(new int[] {States.VELOCITY + axis}, one, 0, square(STILL_M_PER_S) / sums.seconds());
        }
    }

    /** It goes where it points. */
    private void keepOnWheels(Gaussian x, int first) {
        Vector3 turnRadPerS = path.turnRadPerS(aiding.motion().last().rateRadPerS());
        Vector3 velocity = path.velocityMPerS().value();
        Vector3 swingMPerS = turnRadPerS.cross(aiding.options().leverArmM());
        // The slip lasts for about a second, so faster epochs bring no more knowledge.
        double variance = (square(SLIP_M_PER_S) + square(AXLE_M * turnRadPerS.norm())) / min(1, sums.seconds());
        for (int axis = 1; axis < 3; axis++) {
            int mounting = first + States.MOUNTING + axis - 1;
            NonHolonomicConstraint slip =
                    NonHolonomicConstraint.of(axis, path.attitude(), velocity, swingMPerS, x.mean[mounting]);
            Vector3 byVelocity = slip.byVelocity();
            Vector3 byAttitude = slip.byAttitude();
            x.update(
                    new int[] {
                        States.VELOCITY, States.VELOCITY + 1, States.VELOCITY + 2, first, first + 1, first + 2, mounting
                    },
                    new double[] {
                        byVelocity.x(),
                        byVelocity.y(),
                        byVelocity.z(),
                        byAttitude.x(),
                        byAttitude.y(),
                        byAttitude.z(),
                        slip.byMounting()
                    },
                    byVelocity.dot(velocity) + slip.byMounting() * x.mean[mounting] - slip.mPerS(),
                    variance);
        }
    }

    private static void couple(Gaussian x, int target, int first, Strapdown.Sensitive vector) {
        couple(x, target, first, vector.byAttitude());
        couple(x, target, first + States.FORCE_BIAS, vector.byForceBias());
        couple(x, target, first + States.RATE_BIAS, vector.byRateBias());
    }

    private static void couple(Gaussian x, int target, int source, Matrix3 factors) {
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j < 3; j++) {
                x.accumulate(target + i, source + j, factors.row(i).component(j));
            }
        }
    }

    private static double square(double value) {
        return value * value;
    }
}
