package io.fleetfix.positioning.estimation.inertial;

/** Why an IMU is not in use. */
public enum ImuFault {
    STOPPED("its samples have stopped"),
    OUT_OF_STEP("its samples have gaps or lag the epochs; are they tagged in UTC, 18 s behind GPS time?"),
    FORCE_UNIT("its accelerometer does not read gravity as 9.8; is it in g, and not in m/s2?"),
    RATE_UNIT("its gyro reads far more than the vehicle turns; is it in degrees, and not in radians?"),
    NOT_LEVEL(
            "gravity is not along its z axis; its axes must point forward, right and down, or imu.mounting_deg must be set"),
    TURNED("it accelerates or turns in another direction than the vehicle; check its axes and imu.mounting_deg"),
    UNRELATED("it does not move as the vehicle does; check its axes, imu.mounting_deg, and that its tags are GPS time");

    private final String cause;

    ImuFault(String cause) {
        this.cause = cause;
    }

    public String cause() {
        return cause;
    }
}
