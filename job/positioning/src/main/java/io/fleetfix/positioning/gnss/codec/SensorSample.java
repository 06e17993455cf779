package io.fleetfix.positioning.gnss.codec;

import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * What a receiver's own inertial sensors measured at one instant, with the latest from the vehicle's wheels. The axes
 * are forward, right and down for a receiver that is mounted as its maker says.
 *
 * @param wheelSpeedMPerS negative in reverse; NaN unless the vehicle gives the receiver its speed
 * @param wheelTicksPerS likewise, for a vehicle that gives it wheel ticks
 */
public record SensorSample(
        long gpsNs, Vector3 forceMPerS2, Vector3 rateRadPerS, double wheelSpeedMPerS, double wheelTicksPerS) {}
