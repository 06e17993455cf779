package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import java.util.List;

/**
 * A satellite's antenna, band by band.
 *
 * @param model the antenna model that it belongs to, such as {@code IGS20}; empty if the file names none
 */
public record SatelliteAntenna(
        Satellite satellite, long gpsNs, long validUntilGpsNs, String model, List<PhaseCentre> centres)
        implements Correction.OfSatellite {

    public SatelliteAntenna {
        Require.time(gpsNs);
        Require.time(validUntilGpsNs);
        ProductConventions.requireModel(model);
        centres = PhaseCentre.checked(centres);
    }

    @Override
    public boolean isPooled() {
        return true;
    }

    @Override
    public int size() {
        return 4 + PhaseCentre.size(centres);
    }

    public PhaseCentre at(double frequencyHz) {
        return PhaseCentre.nearest(centres, frequencyHz);
    }
}
