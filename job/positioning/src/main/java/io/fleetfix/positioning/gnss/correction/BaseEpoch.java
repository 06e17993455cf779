package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * A base station's observations, as they arrive. Vehicles get them as {@link BaseLines} and {@link BasePhases}.
 *
 * @param antennaEcefM the antenna's reference point
 * @param stationId as in RTCM; 0 if there is none
 * @param antennaType as a {@link ReceiverAntenna} names it; empty if it is not known
 * @param vouched whether the user has given the position, as a surveyed one
 * @param virtual whether a network computed the observations for a place where no receiver stands
 */
public record BaseEpoch(
        Vector3 antennaEcefM, Epoch epoch, int stationId, String antennaType, boolean vouched, boolean virtual)
        implements Correction {
    /** RTCM allows 31 characters, and RINEX 20. */
    public static final int MAX_TYPE_LENGTH = 64;

    public BaseEpoch {
        Require.that(Geodetic.of(antennaEcefM).isNearSurface(), "the base position is not near the Earth's surface");
        Require.that(antennaType.length() <= MAX_TYPE_LENGTH, "the antenna's type is too long");
    }

    /** Of a real receiver, with the position that it states itself. */
    public BaseEpoch(Vector3 antennaEcefM, Epoch epoch, int stationId, String antennaType) {
        this(antennaEcefM, epoch, stationId, antennaType, false, false);
    }

    public BaseEpoch at(Vector3 otherEcefM, boolean otherVouched) {
        return new BaseEpoch(otherEcefM, epoch, stationId, antennaType, otherVouched, virtual);
    }

    /** Tells one station from another that a source may switch to: a hash of the id and the position. */
    public long station() {
        long hash = stationId;
        for (int axis = 0; axis < 3; axis++) {
            hash = hash * 0x9E3779B97F4A7C15L + Math.round(antennaEcefM.component(axis) * 1e4);
        }
        return hash;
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
