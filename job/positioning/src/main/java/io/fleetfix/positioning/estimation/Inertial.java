package io.fleetfix.positioning.estimation;

import static java.lang.Math.round;
import static java.lang.Math.toDegrees;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.FilterState;
import io.fleetfix.positioning.estimation.code.model.Attitude;
import io.fleetfix.positioning.estimation.inertial.Aiding;
import io.fleetfix.positioning.estimation.inertial.ImuFault;
import io.fleetfix.positioning.estimation.inertial.ImuInput;
import io.fleetfix.positioning.estimation.inertial.ImuState;
import io.fleetfix.positioning.estimation.inertial.Motion;
import io.fleetfix.positioning.estimation.inertial.Mounting;
import io.fleetfix.positioning.estimation.inertial.WheelState;
import io.fleetfix.positioning.estimation.integrity.Condition;
import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The IMU's part in one step.
 *
 * @param motion null if there is no last epoch, or the samples do not reach from it to this one
 * @param lack why they do not
 */
record Inertial(
        ImuInput input,
        ImuState state,
        @Nullable Motion motion,
        @Nullable ImuFault lack) {

    /** Four satellites fit any velocity. */
    private static final int CHECKED_SATELLITES = 5;

    /** A wheel that spins for a moment is no fault. */
    private static final double WHEEL_FAULT_S = 5;

    private static final double MOUNTING_LIMIT_DEG = 5;

    static Inertial of(ImuInput input, VehicleState vehicle, long gpsNs) {
        ImuState state = vehicle.imu() == null ? ImuState.NEW : vehicle.imu().under(input.options());
        FilterState last = vehicle.filter();
        if (last == null || last.gpsNs() >= gpsNs) {
            return new Inertial(input, state, null, null);
        }
        Motion motion = Motion.of(input, last.gpsNs(), gpsNs);
        ImuFault lack = input.arriving() ? ImuFault.OUT_OF_STEP : ImuFault.STOPPED;
        return new Inertial(input, state, motion, motion == null ? lack : null);
    }

    @Nullable
    Aiding aiding() {
        return state.aiding(input, motion);
    }

    /** The sensors' alerts, and after them the step's others. The state is null for a vehicle that has no IMU. */
    static List<Condition> conditions(@Nullable ImuState state, Condition... others) {
        List<Condition> all = new ArrayList<>();
        all.add(imuCondition(state == null ? null : state.fault()));
        all.add(wheelCondition(state == null ? null : state.wheel()));
        all.add(mountingCondition(state == null ? null : state.mounting()));
        all.addAll(List.of(others));
        return all;
    }

    /** The message is written once, so it waits for a good value. On a steady drive that may never come, and a rough one must do. */
    private static Condition mountingCondition(@Nullable Mounting mounting) {
        boolean known = mounting != null && mounting.isKnown();
        return new Condition(
                AlertKind.IMU_MOUNTING,
                mounting == null
                                || toDegrees(mounting.offRad() - (known ? 0 : 3 * mounting.sigmaRad()))
                                        <= MOUNTING_LIMIT_DEG
                        ? null
                        : () -> finding(mounting),
                known ? 20 : 45,
                60,
                "The IMU is no longer found to be turned from its setting");
    }

    private static Finding finding(Mounting mounting) {
        double offDeg = toDegrees(mounting.offRad());
        Vector3 anglesDeg = mounting.anglesRad().times(toDegrees(1));
        return new Finding(
                AlertKind.IMU_MOUNTING,
                offDeg,
                MOUNTING_LIMIT_DEG,
                String.format(
                        Locale.ROOT,
                        "The IMU is turned by about %d degrees from its setting, which is allowed for; imu.mounting_deg should be %d %d %d",
                        round(offDeg),
                        round(anglesDeg.x()),
                        round(anglesDeg.y()),
                        round(anglesDeg.z())));
    }

    private static Condition wheelCondition(@Nullable WheelState wheel) {
        return new Condition(
                AlertKind.WHEEL_FAULT,
                wheel == null || wheel.unusedS() < WHEEL_FAULT_S
                        ? null
                        : () -> new Finding(
                                AlertKind.WHEEL_FAULT,
                                wheel.slipMPerS() > 0 ? wheel.slipMPerS() : Double.NaN,
                                Double.NaN,
                                "The wheel speed is not in use: "
                                        + (wheel.slipMPerS() > 0
                                                ? "it disagrees with the vehicle's motion; a wheel slips, or its sensor has failed"
                                                : "its samples have stopped, lag the IMU's, or are zero")),
                0,
                30,
                "The wheel speed is usable again");
    }

    private static Condition imuCondition(@Nullable ImuFault fault) {
        return new Condition(
                AlertKind.IMU_FAULT,
                fault == null
                        ? null
                        : () -> new Finding(
                                AlertKind.IMU_FAULT, Double.NaN, Double.NaN, "The IMU is not in use: " + fault.cause()),
                3,
                30,
                "The IMU's samples are usable again");
    }

    ImuState after(@Nullable Estimate estimate) {
        if (motion == null || estimate == null) {
            return state.interrupted(lack);
        }
        Attitude attitude = estimate.attitude();
        ImuState learned = attitude == null ? state : state.with(attitude.mounting(), estimate.wheel());
        return learned.next(
                motion,
                estimate.ranges().frame(),
                estimate.satellitesUsed() >= CHECKED_SATELLITES ? estimate.velocityNedMPerS() : null,
                attitude == null ? null : attitude.bodyToEcef());
    }
}
