package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;

/** How far a satellite's antenna, for the signals of the precise clocks, lies from its centre of mass towards the Earth. */
public record AntennaOffset(Satellite satellite, long gpsNs, long validUntilGpsNs, double nadirM)
        implements Correction.OfSatellite {

    public AntennaOffset {
        Require.time(gpsNs);
        Require.time(validUntilGpsNs);
        Require.within(20, "an antenna offset", nadirM);
    }

    @Override
    public boolean isPooled() {
        return true;
    }
}
