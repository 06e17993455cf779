package io.fleetfix.positioning.estimation.inertial;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * One vehicle's IMU. The vehicle's axes point forward, right and down.
 *
 * @param mounting from the sensor's axes into the vehicle's
 * @param leverArmM from the sensor to the antenna, along the vehicle's axes
 * @param maxOutageS how long positions go on without enough satellites
 */
public record ImuOptions(Matrix3 mounting, Vector3 leverArmM, Errors accelerometer, Errors gyro, double maxOutageS) {
    /**
     * A sensor's errors, in m/s² or rad/s.
     *
     * @param noise its density, per √Hz
     * @param bias the sigma when it is switched on
     * @param walk how the bias wanders, per √s
     */
    public record Errors(double noise, double bias, double walk) {}
}
