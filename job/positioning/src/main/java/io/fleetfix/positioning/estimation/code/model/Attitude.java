package io.fleetfix.positioning.estimation.code.model;

import io.fleetfix.positioning.estimation.inertial.Mounting;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * Which way a vehicle points.
 *
 * @param bodyToEcef of the sensor, as it is said to be mounted
 * @param anglesRad the vehicle's own roll, pitch and heading
 * @param stands whether the IMU felt no motion in this epoch
 * @param mounting as it has been learned so far
 */
public record Attitude(Matrix3 bodyToEcef, Vector3 anglesRad, boolean stands, Mounting mounting) {}
