package io.fleetfix.positioning.gnss.codec;

import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * What a receiver's own inertial sensors measured at one instant. The axes are forward, right and down for a receiver
 * that is mounted as its maker says.
 */
public record SensorSample(long gpsNs, Vector3 forceMPerS2, Vector3 rateRadPerS) {}
