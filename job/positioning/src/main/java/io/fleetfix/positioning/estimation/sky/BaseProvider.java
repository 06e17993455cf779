package io.fleetfix.positioning.estimation.sky;

import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import io.fleetfix.positioning.result.Mode;
import org.jspecify.annotations.Nullable;

/** Ranges corrected by one base station. */
public record BaseProvider(CorrectionView.Base base, NavigationData navigation, OrbitCache orbits, long gpsNs)
        implements Provider {

    private static final double DECORRELATION = 8e-6;
    private static final double AGEING_M_PER_S = 0.0008;
    private static final double GLONASS_CHANNEL_SIGMA_M = 1.0;

    @Override
    public Mode mode() {
        return Mode.DGNSS;
    }

    @Override
    public String source() {
        return base.source().name();
    }

    @Override
    public @Nullable CarrierModel carrier(CarrierModel.Site site) {
        BasePhases phases = base.source().latest(BasePhases.class, 0, gpsNs + BasePhases.SAME_EPOCH_NS);
        return phases == null ? null : new BaseCarrierModel(base.source(), phases, navigation, orbits, site);
    }

    double ageS() {
        return GpsTime.seconds(gpsNs - base.lines().gpsNs());
    }

    @Override
    public @Nullable Modelled model(Sightline sight, Observation observation) {
        BaseCorrections.Line line = base.lines().line(sight.satellite(), observation.band());
        if (line == null) {
            return null;
        }
        Ephemeris ephemeris = navigation.ofBase(source(), sight.ephemeris(), gpsNs, line.ephemerisGpsNs());
        if (ephemeris == null) {
            return null;
        }
        OrbitState state = sight.stateBy(ephemeris, orbits);
        double driftedM = DECORRELATION * base.distanceM() + AGEING_M_PER_S * ageS();
        double channelM = ephemeris instanceof GlonassEphemeris ? GLONASS_CHANNEL_SIGMA_M : 0;
        return new Modelled(
                sight.distanceM(state.positionM()) - state.clockM() + line.offsetM() + line.rateMPerS() * ageS(),
                sqrt(line.sigmaM() * line.sigmaM() + driftedM * driftedM + channelM * channelM));
    }
}
