package io.fleetfix.positioning.gnss.correction;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;

/** One sample of a precise clock, without the periodic relativistic term. It is interpolated with the next one. */
public record PreciseClock(Satellite satellite, long gpsNs, double offsetS) implements Correction.OfSatellite {
    private static final long REACH_NS = 900 * NS_PER_S;

    public PreciseClock {
        Require.time(gpsNs);
        Require.within(0.1, "a precise clock", offsetS);
    }

    @Override
    public long validFromGpsNs() {
        return gpsNs - REACH_NS;
    }

    @Override
    public long validUntilGpsNs() {
        return gpsNs + REACH_NS;
    }
}
