package io.fleetfix.positioning.estimation.inertial;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.Vector3;

/** The specific force and the rate of turn at one instant, along the sensor's axes. */
public record ImuSample(long gpsNs, Vector3 forceMPerS2, Vector3 rateRadPerS) {
    /** Across a longer gap the motion is not known. */
    public static final long MAX_GAP_NS = 300 * NS_PER_MS;

    /** This admits wrong units, which are told apart later, and keeps every sum finite. */
    private static final double LARGEST = 1e6;

    public ImuSample {
        Require.that(GpsTime.isPlausible(gpsNs), "an IMU sample's time is outside the years 1980 to 2199");
        Require.that(
                forceMPerS2.dot(forceMPerS2) + rateRadPerS.dot(rateRadPerS) < LARGEST * LARGEST,
                "an IMU sample is not finite, or is above a million");
    }

    /** On the straight line from this sample to a later one. */
    ImuSample towards(ImuSample next, long atGpsNs) {
        double share = next.gpsNs == gpsNs ? 0 : (double) (atGpsNs - gpsNs) / (next.gpsNs - gpsNs);
        return new ImuSample(
                atGpsNs,
                forceMPerS2.plus(next.forceMPerS2.minus(forceMPerS2).times(share)),
                rateRadPerS.plus(next.rateRadPerS.minus(rateRadPerS).times(share)));
    }
}
