package io.fleetfix.positioning.gnss.orbit;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;

/** A broadcast clock, expanded about {@code gpsNs}. */
public record ClockPolynomial(long gpsNs, double biasS, double driftSPerS, double driftRateSPerS2) {

    public ClockPolynomial {
        Require.time(gpsNs);
        Require.within(0.1, "the satellite clock's bias", biasS);
        Require.within(1e-6, "the satellite clock's drift", driftSPerS, driftRateSPerS2);
    }

    double offsetS(long atGpsNs) {
        double ageS = GpsTime.seconds(atGpsNs - gpsNs);
        return biasS + ageS * (driftSPerS + ageS * driftRateSPerS2);
    }
}
