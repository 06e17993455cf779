package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.Correction;

/** One satellite's part of an SSR message. */
public interface SsrCorrection extends Correction.OfSatellite {
    SsrHeader header();

    @Override
    default long gpsNs() {
        return header().gpsNs();
    }
}
