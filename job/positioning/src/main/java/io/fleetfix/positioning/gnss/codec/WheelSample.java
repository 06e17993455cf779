package io.fleetfix.positioning.gnss.codec;

import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;

/**
 * How fast a vehicle's wheels turned at one instant.
 *
 * @param speed in m/s, ticks a second or any other steady unit; negative backwards, if the sensor can tell
 */
public record WheelSample(long gpsNs, double speed) {
    /** This keeps every sum finite. */
    private static final double LARGEST = 1e9;

    public WheelSample {
        Require.that(GpsTime.isPlausible(gpsNs), "a wheel speed's time is outside the years 1980 to 2199");
        Require.that(abs(speed) < LARGEST, "a wheel speed is not finite, or is above a billion");
    }
}
