package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A base's phases as corrections. They hold all that the broadcast range and the usual troposphere miss at the base, so
 * the vehicle is modelled with those two alone, at its own time and with the base's ephemeris.
 */
final class BaseCarrierModel implements CarrierModel {
    /** Younger phases have drifted by less than the noise of a rate. */
    private static final double LEAST_EXTRAPOLATED_S = 3;

    private static final long RATE_SPAN_NS = 20 * NS_PER_S;

    private static final double LEAST_M = 0.001;

    /** The zenith delay falls by this for each metre of height. */
    private static final double LAPSE = 3e-4;

    /** A virtual base is made for the vehicles near it. A distant one with no strengths is only an old receiver. */
    private static final double VIRTUAL_REACH_M = 30_000;

    private final String base;
    private final BasePhases phases;
    private final NavigationData navigation;
    private final OrbitCache orbits;
    private final Site site;
    private final Terms terms;
    /** What the base leaves overhead: of the ionosphere on L1, and of the range. */
    private final double ionosphereM;

    private final double zenithRangeM2;
    private final double zenithM;
    private final double[] ratesMPerS;

    BaseCarrierModel(
            CorrectionSource source, BasePhases phases, NavigationData navigation, OrbitCache orbits, Site site) {
        base = source.name();
        this.phases = phases;
        this.navigation = navigation;
        this.orbits = orbits;
        this.site = site;
        Tuning.BaseErrors errors = site.tuning().base();
        Geodetic place = site.frame().place();
        double baselineM =
                site.frame().originEcefM().minus(phases.antennaEcefM()).norm();
        boolean virtual = baselineM < VIRTUAL_REACH_M && phases.isVirtual();
        ionosphereM = sqrt(square(errors.ionospherePerM()) * (square(errors.leastBaselineM()) + square(baselineM))
                + (virtual ? square(errors.networkIonosphereM()) : 0));
        zenithRangeM2 = square(errors.rangePerM() * baselineM) + (virtual ? square(errors.networkRangeM()) : 0);
        double riseM = place.heightM() - Geodetic.of(phases.antennaEcefM()).heightM();
        zenithM = Troposphere.zenithDelayM(place, site.gpsNs());
        terms = new Terms(
                31 * phases.station() + source.name().hashCode(),
                false,
                true,
                site.tuning().drifts().baseIonosphereS()
                        + site.tuning().drifts().baseIonosphereSPerM() * baselineM,
                LEAST_M + errors.tropospherePerM() * baselineM + errors.tropospherePerRiseM() * abs(riseM),
                site.tuning().drifts().baseTroposphereS(),
                ageS(phases.gpsNs()));
        ratesMPerS = new double[phases.count()];
        boolean young = true;
        for (int i = 0; young && i < ratesMPerS.length; i++) {
            young = ageS(phases.measuredGpsNs(i)) < LEAST_EXTRAPOLATED_S;
        }
        BasePhases older = young ? null : source.latest(BasePhases.class, 0, phases.gpsNs() - RATE_SPAN_NS);
        if (older != null && older.station() == phases.station()) {
            measureRates(older);
        }
    }

    @Override
    public Terms terms() {
        return terms;
    }

    @Override
    public @Nullable CarrierRange range(Sightline sight, List<Observation> observations, double lastWindUpCycles) {
        Vector3 sightNed = site.frame().toNed(sight.sightEcef());
        double sinElevation = -sightNed.z();
        double slant = Troposphere.slant(sinElevation);
        List<CarrierRange.Signal> signals = new ArrayList<>(observations.size());
        double ageS = 0;
        for (Observation rover : observations) {
            int at = phases.find(rover.satellite(), rover.band());
            CarrierRange.Signal signal = at < 0 ? null : signal(sight, rover, at, sinElevation, zenithM * slant);
            if (signal != null && !Double.isNaN(signal.phaseM())) {
                signals.add(signal);
                ageS = max(ageS, ageS(phases.measuredGpsNs(at)));
            }
        }
        Tuning.BaseErrors errors = site.tuning().base();
        double ageM2 = square(errors.clockMPerRootS()) * ageS + square(errors.driftMPerS() * ageS);
        double rangeM2 = zenithRangeM2 * slant;
        return new CarrierRange(
                sight,
                sightNed,
                slant,
                -LAPSE * slant,
                ionosphereM * Ionosphere.slant(sinElevation),
                0,
                0,
                // An old phase errs the same way for several epochs, so about half of its drift ends up in the
                // ambiguity.
                new CarrierRange.Errors(
                        ageM2, 2 * rangeM2 / site.tuning().drifts().baseTroposphereS(), ageM2 / 2 + rangeM2, 0, false),
                signals);
    }

    /** Null if the base's ephemeris is not at hand. */
    private CarrierRange.@Nullable Signal signal(
            Sightline sight, Observation rover, int at, double sinElevation, double troposphereM) {
        Ephemeris ephemeris =
                navigation.ofBase(base, sight.ephemeris(), sight.transmitGpsNs(), phases.ephemerisGpsNs(at));
        if (ephemeris == null) {
            return null;
        }
        OrbitState state = sight.stateBy(ephemeris, orbits);
        double rangeM = sight.distanceM(state.positionM())
                - state.clockM()
                + sight.sightEcef().dot(site.frameShiftEcefM());
        long gpsNs = phases.gpsNs();
        double ageS = ageS(phases.measuredGpsNs(at));
        double phaseModelM = rangeM + phases.phaseM(at) + (ageS < LEAST_EXTRAPOLATED_S ? 0 : ratesMPerS[at] * ageS);
        double frequencyHz = ephemeris.frequencyHz(rover.band());
        return new CarrierRange.Signal(
                rover,
                frequencyHz,
                rover.codeM() - rangeM - troposphereM - phases.codeM(at),
                0,
                SPEED_OF_LIGHT_M_PER_S / frequencyHz * rover.phaseCycles() - phaseModelM - troposphereM,
                group(rover, phases.signal(at)),
                new CarrierRange.PhaseCorrection(
                        phaseModelM - sight.rangeM(),
                        0,
                        0,
                        site.tuning().phases().varianceM2(phases.cn0DbHz(at), sinElevation, Double.NaN),
                        phases.halfCycle(at),
                        phases.signal(at).equals(rover.signal()),
                        gpsNs,
                        gpsNs - GpsTime.nanos(phases.lockTimeS(at))));
    }

    private double ageS(long gpsNs) {
        return max(0, GpsTime.seconds(site.gpsNs() - gpsNs));
    }

    /** What all signals share is the base's clock, which the vehicle's clock state takes up. */
    private void measureRates(BasePhases older) {
        double[] changesM = new double[phases.count()];
        double[] spansS = new double[phases.count()];
        for (int i = 0; i < changesM.length; i++) {
            int was = older.find(phases.satellite(i), phases.band(i));
            spansS[i] = was < 0 ? 0 : GpsTime.seconds(phases.measuredGpsNs(i) - older.measuredGpsNs(was));
            boolean unbroken = spansS[i] > 0
                    && phases.lockedSince(i, older.gpsNs())
                    && phases.ephemerisGpsNs(i) == older.ephemerisGpsNs(was);
            changesM[i] = unbroken ? phases.phaseM(i) - older.phaseM(was) : Double.NaN;
        }
        double clockM = Median.ofKnown(changesM.clone());
        Arrays.setAll(
                ratesMPerS,
                i -> Double.isNaN(changesM[i])
                        ? 0
                        : site.tuning().drifts().baseRateShare() * (changesM[i] - clockM) / spansS[i]);
    }

    /**
     * Receivers of different makes disagree by fractions of a cycle between constellations, between tracking codes of
     * one band, and between BeiDou's geostationary satellites and the rest.
     */
    private static int group(Observation rover, String baseSignal) {
        return OrbitCarrierModel.group(rover) << 6
                | (baseSignal.charAt(1) & 31) << 1
                | (rover.satellite().isBeidouGeo() ? 1 : 0);
    }
}
