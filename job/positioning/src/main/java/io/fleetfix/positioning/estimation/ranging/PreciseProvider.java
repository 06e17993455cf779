package io.fleetfix.positioning.estimation.ranging;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;

import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.correction.AntennaOffset;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.PreciseClock;
import io.fleetfix.positioning.gnss.correction.PreciseOrbit;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.result.Mode;
import org.jspecify.annotations.Nullable;

/** Ranges from one source's precise orbits, with a source of clocks alone if there is one, else with its own. */
record PreciseProvider(CorrectionSource from, CorrectionView view, CodeDelays delays, long gpsNs) implements Provider {
    private static final double SIGMA_M = 0.1;

    /** Without ANTEX, a typical offset of the antenna from the centre of mass stands in for the satellite's own. */
    private static final double NO_ANTENNA_SIGMA_M = 0.7;

    /** What is lost by interpolating a clock, for each second between its samples. */
    private static final double INTERPOLATION_M_PER_S = 2e-4;

    @Override
    public Mode mode() {
        return Mode.PPP;
    }

    @Override
    public String source() {
        return from.name();
    }

    @Override
    public @Nullable Modelled model(Sightline sight, Observation observation) {
        int slot = sight.satellite().index();
        long sentGpsNs = sight.transmitGpsNs();
        PreciseOrbit orbit = from.latest(PreciseOrbit.class, slot, sentGpsNs);
        if (orbit == null) {
            return null;
        }
        CorrectionSource clocks = clockSource(slot, sentGpsNs);
        PreciseClock before = clocks.latest(PreciseClock.class, slot, sentGpsNs);
        PreciseClock after = clocks.next(PreciseClock.class, slot, sentGpsNs, any -> true);
        if (before == null || after == null) {
            return null;
        }
        double spanS = GpsTime.seconds(after.gpsNs() - before.gpsNs());
        double clockS = before.offsetS()
                + (after.offsetS() - before.offsetS()) * GpsTime.seconds(sentGpsNs - before.gpsNs()) / spanS;
        Vector3 centreM = orbit.positionM(sentGpsNs);
        double relativityM = -2 * centreM.dot(sight.state().velocityMPerS()) / SPEED_OF_LIGHT_M_PER_S;
        AntennaOffset antenna = view.pooled().latest(AntennaOffset.class, slot, gpsNs);
        double nadirM = antenna != null
                ? antenna.nadirM()
                : switch (sight.satellite().constellation()) {
                    case GLONASS, QZSS -> 2.4;
                    default -> 1.2;
                };
        Vector3 antennaM = centreM.minus(centreM.unit().times(nadirM));
        return CodeDelays.add(
                delays.biases(from, sight.satellite().index()),
                sight.ephemeris(),
                observation.signal(),
                sight.distanceM(antennaM) - clockS * SPEED_OF_LIGHT_M_PER_S - relativityM,
                (antenna == null ? NO_ANTENNA_SIGMA_M : SIGMA_M) + INTERPOLATION_M_PER_S * spanS,
                sight.ephemeris() instanceof KeplerEphemeris kepler ? kepler.preciseClockDelayM() : 0);
    }

    private CorrectionSource clockSource(int slot, long sentGpsNs) {
        for (CorrectionSource source : view.sources()) {
            if (source.latest(PreciseOrbit.class, slot, sentGpsNs) == null
                    && source.latest(PreciseClock.class, slot, sentGpsNs) != null
                    && source.next(PreciseClock.class, slot, sentGpsNs, any -> true) != null) {
                return source;
            }
        }
        return from;
    }
}
