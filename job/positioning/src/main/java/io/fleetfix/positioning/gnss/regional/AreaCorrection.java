package io.fleetfix.positioning.gnss.regional;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.correction.SsrWithdrawal;

/** A correction that holds within one network or area. Each area's form a series. */
public sealed interface AreaCorrection extends SsrWithdrawal.Revocable permits NetworkCorrections, RegionalDelays {
    int area();

    /** For how long it serves. */
    int validS();

    @Override
    default int slot() {
        return area();
    }

    @Override
    default long validUntilGpsNs() {
        return gpsNs() + validS() * NS_PER_S;
    }
}
