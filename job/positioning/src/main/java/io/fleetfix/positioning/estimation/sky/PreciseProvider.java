package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.AntennaOffset;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.PreciseClock;
import io.fleetfix.positioning.gnss.correction.PreciseOrbit;
import io.fleetfix.positioning.gnss.correction.ProductConventions;
import io.fleetfix.positioning.gnss.correction.ProductConventions.ClockReference;
import io.fleetfix.positioning.gnss.correction.SatelliteAntenna;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import org.jspecify.annotations.Nullable;

/** Ranges from one source's precise orbits, with a source of clocks alone if there is one, else with its own. */
final class PreciseProvider extends PreciseModel {
    private static final double SIGMA_M = 0.1;

    /** Releases of the antenna model differ by this much in a satellite's offset. */
    private static final double OTHER_MODEL_SIGMA_M = 0.3;

    /** Without ANTEX, a typical offset of the antenna from the centre of mass stands in for the satellite's own. */
    private static final double NO_ANTENNA_SIGMA_M = 0.7;

    /** What is lost by interpolating a clock, for each second between its samples. */
    private static final double INTERPOLATION_M_PER_S = 2e-4;

    private final CorrectionSource from;
    private final CorrectionView view;
    private final CodeDelays delays;
    private final long gpsNs;

    PreciseProvider(CorrectionSource from, CorrectionView view, CodeDelays delays, long gpsNs) {
        this.from = from;
        this.view = view;
        this.delays = delays;
        this.gpsNs = gpsNs;
    }

    @Override
    public String source() {
        return from.name();
    }

    @Override
    @Nullable
    PrecisePath path(Sightline sight) {
        Satellite satellite = sight.satellite();
        int slot = satellite.index();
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
        double sinceS = GpsTime.seconds(sentGpsNs - before.gpsNs());
        double clockS = before.offsetS() + (after.offsetS() - before.offsetS()) * sinceS / spanS;
        Vector3 centreM = orbit.positionM(sentGpsNs);

        CorrectionSource biases = delays.source(from, satellite);
        ProductConventions stated = delays.conventions(biases);
        ClockReference reference = stated == null
                ? ClockReference.usual(satellite.constellation())
                : stated.clockReference(satellite.constellation());
        SatelliteAntenna calibration = view.pooled().latest(SatelliteAntenna.class, slot, gpsNs);
        AntennaOffset offset = calibration == null ? view.pooled().latest(AntennaOffset.class, slot, gpsNs) : null;
        boolean fitting = calibration != null && fits(calibration);
        double orbitSigmaM =
                fitting || offset != null ? SIGMA_M : calibration != null ? OTHER_MODEL_SIGMA_M : NO_ANTENNA_SIGMA_M;
        double datumM = sight.ephemeris() instanceof KeplerEphemeris kepler ? kepler.preciseClockDelayM() : 0;
        return new PrecisePath(
                sight.ephemeris(),
                sight.distanceM(centreM)
                        - clockS * SPEED_OF_LIGHT_M_PER_S
                        - relativityM(centreM, sight.state().velocityMPerS()),
                orbitSigmaM + INTERPOLATION_M_PER_S * spanS,
                // Between two samples, a random walk is known best at either end.
                clockWalkMPerRootS(satellite.constellation()) * sqrt(sinceS * (spanS - sinceS) / spanS),
                walkMPerRootS(orbitSigmaM),
                new PreciseAntenna(
                        calibration,
                        offset != null ? offset.nadirM() : typicalNadirM(satellite.constellation()),
                        reference,
                        stated != null && !stated.antennaModel().isEmpty()),
                delays.biases(biases, satellite),
                reference.isUsual() ? datumM : Double.NaN,
                fitting ? biases : null,
                // Each day's products are solved for anew.
                31 * clocks.name().hashCode() + (int) (before.gpsNs() / GpsTime.DAY_NS),
                false);
    }

    /** Whether the orbits were made with this antenna model, as far as the files say. */
    private boolean fits(SatelliteAntenna calibration) {
        ProductConventions stated = from.latest(ProductConventions.class, ProductConventions.OF_ORBITS, gpsNs);
        return stated == null
                || calibration.model().isEmpty()
                || calibration.model().equals(stated.antennaModel());
    }

    private static double typicalNadirM(Constellation system) {
        return system == Constellation.GLONASS || system == Constellation.QZSS ? 2.4 : 1.2;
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
