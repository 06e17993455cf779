package io.fleetfix.positioning.estimation.code.model;

import static java.lang.Math.abs;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.sin;
import static java.lang.StrictMath.tan;

import io.fleetfix.positioning.estimation.inertial.Aiding;
import io.fleetfix.positioning.estimation.inertial.ImuIncrement;
import io.fleetfix.positioning.estimation.inertial.ImuOptions;
import io.fleetfix.positioning.estimation.inertial.Mounting;
import io.fleetfix.positioning.estimation.inertial.Strapdown;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Objects;

/**
 * An IMU's errors, and the motion that its samples give. Position and velocity remain the antenna's, so the satellites'
 * rows are the same as without an IMU.
 */
public final class InertialBlock implements StateBlock, MotionModel {
    /** The attitude's error, in north, east and down. */
    public static final int ATTITUDE = StateLayout.family(4);

    public static final int FORCE_BIAS = ATTITUDE + 3;
    public static final int RATE_BIAS = ATTITUDE + 6;

    /** How far the vehicle's forward axis points to the right of the sensor's, and below it. */
    public static final int MOUNTING = ATTITUDE + 9;

    private static final int COUNT = 11;
    private static final double START_TILT_RAD = 0.06;
    private static final double START_HEADING_RAD = 0.15;

    private static final double REST_BIAS_RAD_PER_S = 1e-3;

    /** Under a wrong mounting, about this much of the pushes so far has been taken for a tilt or a bias. */
    private static final double MISREAD_M_PER_S2 = 0.1;

    /** A load makes the body sit differently. */
    private static final double MOUNTING_WALK_RAD = 1e-4;

    /** The gyro's errors of scale and axes, as a share of the turn in a second. */
    private static final double SCALE = 0.01;

    private static final double MAY_STAND_M_PER_S = 0.5;
    private static final double MAY_STAND_M_PER_S2 = 0.15;

    private final Aiding aiding;
    private final Tuning.Dynamics dynamics;
    private final LocalFrame frame;
    private final Vector3 startNedMPerS;
    private final Vector3 leverArmM;
    private final Strapdown path;
    private final ImuIncrement sums;
    private final boolean fresh;
    private final Vector3 rateBiasRadPerS;

    public InertialBlock(Vector3 lastEcefM, StoredGaussian last, Tuning.Dynamics dynamics, Aiding aiding) {
        this.aiding = aiding;
        this.dynamics = dynamics;
        frame = LocalFrame.at(lastEcefM);
        sums = aiding.motion().sums();
        startNedMPerS = last.vector(MotionBlock.VELOCITY);
        fresh = last.indexOf(ATTITUDE) < 0;
        rateBiasRadPerS =
                fresh ? Objects.requireNonNullElse(aiding.restRateRadPerS(), Vector3.ZERO) : last.vector(RATE_BIAS);
        leverArmM =
                aiding.mounting().correction().transposedTimes(aiding.options().leverArmM());
        path = new Strapdown(
                        frame.place(),
                        frame.ecefToNed().times(aiding.bodyToEcef()),
                        startNedMPerS,
                        fresh ? Vector3.ZERO : last.vector(FORCE_BIAS),
                        rateBiasRadPerS)
                .through(aiding.motion(), leverArmM);
    }

    public Aiding aiding() {
        return aiding;
    }

    public Strapdown path() {
        return path;
    }

    public ImuIncrement sums() {
        return sums;
    }

    /** The vehicle's rate of turn at this epoch. */
    public Vector3 turnRadPerS() {
        return path.turnRadPerS(aiding.motion().last().rateRadPerS());
    }

    /** How much faster the antenna moves than the sensor at this epoch: ω × lever. */
    public Vector3 swingMPerS() {
        return turnRadPerS().cross(leverArmM);
    }

    /** What the gyro's bias is, if the vehicle has stood still through this epoch. */
    public Vector3 rateBiasAtRestRadPerS() {
        return rateBiasRadPerS.plus(path.turnRadPerS(sums.meanRateRadPerS()));
    }

    @Override
    public Vector3 positionEcefM() {
        return frame.positionEcefM(path.stepM().value());
    }

    @Override
    public void declare(StateLayout layout) {
        layout.need(ATTITUDE, COUNT);
    }

    /** The motion depends on the errors as they were, so {@link MotionBlock} must predict before this block does. */
    @Override
    public void move(Gaussian x) {
        if (fresh) {
            start(x);
        } else {
            turnTilt(x);
        }
        double dt = sums.seconds();
        // Each row reads states that have not moved yet.
        for (int axis = 0; axis < 3; axis++) {
            x.accumulate(MotionBlock.DISPLACEMENT + axis, MotionBlock.VELOCITY + axis, dt);
        }
        couple(x, MotionBlock.DISPLACEMENT, path.stepM());
        couple(x, MotionBlock.VELOCITY, path.velocityMPerS());
        double q = square(aiding.options().accelerometer().noise()) * dt;
        for (int axis = 0; axis < 3; axis++) {
            x.addVariance(MotionBlock.DISPLACEMENT + axis, q * dt * dt / 3 + MotionBlock.SWAY_M2);
            x.addVariance(MotionBlock.VELOCITY + axis, q);
            x.addCovariance(MotionBlock.DISPLACEMENT + axis, MotionBlock.VELOCITY + axis, q * dt / 2);
            x.accumulate(MotionBlock.POSITION + axis, MotionBlock.DISPLACEMENT + axis, 1);
            x.addVariance(MotionBlock.POSITION + axis, dynamics.creepM2PerS() * dt);
            x.restart(MotionBlock.ACCELERATION + axis, 1);
        }
        x.set(MotionBlock.VELOCITY, path.velocityMPerS().value());
        // Only the other motion model uses the acceleration, should the samples stop.
        x.set(
                MotionBlock.ACCELERATION,
                x.vector(MotionBlock.VELOCITY).minus(startNedMPerS).times(1 / dt));
    }

    @Override
    public void predict(Gaussian x) {
        int attitude = x.indexOf(ATTITUDE);
        couple(x, attitude, x.indexOf(RATE_BIAS), path.attitudeByRateBias());
        // The last epoch's attitude error has gone into the attitude itself.
        x.set(attitude, Vector3.ZERO);
        double dt = sums.seconds();
        ImuOptions.Errors gyro = aiding.options().gyro();
        for (int axis = 0; axis < 3; axis++) {
            x.addVariance(
                    attitude + axis,
                    (square(gyro.noise())
                                    + square(SCALE * sums.meanRateRadPerS().norm()))
                            * dt);
            x.addVariance(
                    x.indexOf(FORCE_BIAS) + axis,
                    square(aiding.options().accelerometer().walk()) * dt);
            x.addVariance(x.indexOf(RATE_BIAS) + axis, square(gyro.walk()) * dt);
        }
        x.addVariance(x.indexOf(MOUNTING), square(MOUNTING_WALK_RAD) * dt);
        x.addVariance(x.indexOf(MOUNTING) + 1, square(MOUNTING_WALK_RAD) * dt);
        Mounting known = aiding.mounting();
        if (known.isAskew() && (!known.doubted() || (fresh && !known.isKnown()))) {
            doubtMounting(x);
        }
    }

    /** The course gives the sum of the heading and the mounting, so an error in one is the opposite error in the other. */
    private void doubtMounting(Gaussian x) {
        for (int axis = 0; axis < 2; axis++) {
            x.addVariance(
                    x.indexOf(ATTITUDE) + axis,
                    square(MISREAD_M_PER_S2 / frame.place().gravityNedMPerS2().z()));
            x.addVariance(x.indexOf(FORCE_BIAS) + axis, square(MISREAD_M_PER_S2));
        }
        int heading = x.indexOf(ATTITUDE) + 2;
        int mounting = x.indexOf(MOUNTING);
        double variance = square(Mounting.ASKEW_RAD);
        x.addVariance(heading, variance);
        x.addVariance(mounting, variance);
        x.addCovariance(heading, mounting, -variance);
        x.addVariance(mounting + 1, variance);
    }

    /** A smooth road is as quiet as a stop, so the filter must allow a stop too. */
    public boolean stands(Gaussian x) {
        return sums.isQuiet()
                && x.vector(MotionBlock.VELOCITY).norm() < MAY_STAND_M_PER_S
                && x.vector(MotionBlock.ACCELERATION).norm() < MAY_STAND_M_PER_S2;
    }

    public Mounting mounting(Gaussian x) {
        int mounting = x.indexOf(MOUNTING);
        double rightRad = x.mean(mounting);
        double downRad = x.mean(mounting + 1);
        // A heading may be well known long before the pitch is, and it is the larger angle that gets reported.
        double sigmaRad = sqrt(x.variance(abs(rightRad) >= abs(downRad) ? mounting : mounting + 1));
        Mounting before = aiding.mounting();
        return new Mounting(before.given(), rightRad, downRad, sigmaRad, before.isAskew() || before.doubted());
    }

    /** The attitude with the error that the update has found. */
    public Attitude attitude(Gaussian x) {
        Matrix3 turned = Matrix3.rotation(x.vector(x.indexOf(ATTITUDE))).times(path.attitude());
        Matrix3 square = Matrix3.triad(turned.x(), turned.y());
        Mounting learned = mounting(x);
        return new Attitude(
                frame.ecefToNed().transposed().times(square),
                square.times(learned.correction().transposed()).anglesRad(),
                stands(x),
                learned);
    }

    /**
     * A tilt and an accelerometer's bias cancel along the sensor's axes. When an update has turned the heading, the tilt's
     * error must turn with it, or the filter would believe that it had told the two apart. Three shears make the rotation.
     */
    private static void turnTilt(Gaussian x) {
        int north = x.indexOf(ATTITUDE);
        double turnRad = x.mean(north + 2);
        x.accumulate(north, north + 1, -tan(turnRad / 2));
        x.accumulate(north + 1, north, sin(turnRad));
        x.accumulate(north, north + 1, -tan(turnRad / 2));
    }

    private void start(Gaussian x) {
        double rateBias =
                aiding.restRateRadPerS() == null ? aiding.options().gyro().bias() : REST_BIAS_RAD_PER_S;

        for (int axis = 0; axis < 3; axis++) {
            x.restart(x.indexOf(ATTITUDE) + axis, square(axis < 2 ? START_TILT_RAD : START_HEADING_RAD));
            x.restart(
                    x.indexOf(FORCE_BIAS) + axis,
                    square(aiding.options().accelerometer().bias()));
            x.restart(x.indexOf(RATE_BIAS) + axis, square(rateBias));
        }
        Mounting known = aiding.mounting();
        int mounting = x.indexOf(MOUNTING);
        x.restart(mounting, square(Mounting.USUAL_RAD));
        x.restart(mounting + 1, square(Mounting.USUAL_RAD));
        x.set(mounting, known.rightRad());
        x.set(mounting + 1, known.downRad());
        x.set(x.indexOf(RATE_BIAS), rateBiasRadPerS);
    }

    private static void couple(Gaussian x, int target, Strapdown.Sensitive vector) {
        couple(x, target, x.indexOf(ATTITUDE), vector.byAttitude());
        couple(x, target, x.indexOf(FORCE_BIAS), vector.byForceBias());
        couple(x, target, x.indexOf(RATE_BIAS), vector.byRateBias());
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
