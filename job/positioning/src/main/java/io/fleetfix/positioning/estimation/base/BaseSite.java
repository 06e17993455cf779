package io.fleetfix.positioning.estimation.base;

import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.correction.ReceiverAntenna;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import org.jspecify.annotations.Nullable;

/**
 * Where a base station stands at one epoch, and what its ranges should be there.
 *
 * @param antenna null unless the station names its antenna and a calibration of it has been received
 */
record BaseSite(
        LocalFrame frame, double zenithDelayM, @Nullable ReceiverAntenna antenna) {

    static BaseSite of(BaseEpoch base, NavigationData navigation) {
        LocalFrame frame = LocalFrame.at(base.antennaEcefM());
        return new BaseSite(
                frame,
                Troposphere.zenithDelayM(frame.place(), base.gpsNs()),
                base.antennaType().isBlank()
                        ? null
                        : ReceiverAntenna.find(navigation.pooled(), base.antennaType(), base.gpsNs()));
    }

    /** The range to the band's phase centre through the troposphere, with no ionosphere and a perfect clock. */
    double modelM(Sightline sight, int band) {
        double modelM = sight.rangeM() + zenithDelayM * Troposphere.slant(sinElevation(sight));
        return antenna == null
                ? modelM
                : modelM + antenna.rangeM(sight.ephemeris().frequencyHz(band), frame.toNed(sight.sightEcef()));
    }

    double sinElevation(Sightline sight) {
        return -frame.down().dot(sight.sightEcef());
    }

    /**
     * What a range less its model has gained by the change from an earlier ephemeris; NaN if that one is not at hand.
     *
     * @param usedGpsNs when the earlier one was in use
     */
    static double ephemerisStepM(
            Sightline sight, long ephemerisGpsNs, long usedGpsNs, NavigationData navigation, OrbitCache orbits) {
        if (ephemerisGpsNs == sight.ephemeris().gpsNs()) {
            return 0;
        }
        Ephemeris old = navigation.withTime(sight.satellite(), usedGpsNs, ephemerisGpsNs);
        if (old == null) {
            return Double.NaN;
        }
        OrbitState state = sight.stateBy(old, orbits);
        return sight.distanceM(state.positionM()) - state.clockM() - sight.rangeM();
    }
}
