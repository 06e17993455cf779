package io.fleetfix.simulation;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;

import io.fleetfix.positioning.gnss.model.SatelliteAttitude;

/**
 * One satellite over the town at one epoch, and a moment before and after, from which the Doppler is differenced.
 *
 * @param faultM what its codes are too long by
 */
record Pass(
        SimulatedSatellite source,
        SimulatedSatellite.Emission before,
        SimulatedSatellite.Emission now,
        SimulatedSatellite.Emission after,
        SatelliteAttitude attitude,
        double faultM) {
    static final long MOMENT_NS = 50 * NS_PER_MS;
}
