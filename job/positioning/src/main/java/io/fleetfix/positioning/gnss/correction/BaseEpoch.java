package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;

/** A base station's observations, as they arrive. They are fitted to {@link BaseCorrections} before any vehicle sees them. */
public record BaseEpoch(Vector3 antennaEcefM, Epoch epoch) implements Correction {

    public BaseEpoch {
        Require.that(Geodetic.of(antennaEcefM).isNearSurface(), "the base position is not near the Earth's surface");
    }

    /** Tells one station from another that a source may switch to. */
    public long station() {
        return 31 * (31 * Double.doubleToLongBits(antennaEcefM.x()) + Double.doubleToLongBits(antennaEcefM.y()))
                + Double.doubleToLongBits(antennaEcefM.z());
    }

    @Override
    public long gpsNs() {
        return epoch.gpsNs();
    }

    @Override
    public long validUntilGpsNs() {
        return gpsNs() + BaseCorrections.VALID_NS;
    }
}
