package io.fleetfix.positioning.estimation.sky;

import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.correction.ProductConventions;
import io.fleetfix.positioning.gnss.correction.SsrAccuracy;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHighRateClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import io.fleetfix.positioning.gnss.regional.RegionalAtmosphere;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Ranges from one source's orbit, clock and bias corrections. */
public final class SsrProvider extends PreciseModel {

    private static final double FRESH_SIGMA_M = 0.1;
    private static final double AGEING_M_PER_S = 0.002;
    private static final double CLOCK_DRIFT_M_PER_S = 0.0003;

    private final CorrectionSource from;
    private final NavigationData navigation;
    private final OrbitCache orbits;
    private final CodeDelays delays;
    private final long gpsNs;
    private final @Nullable RegionalAtmosphere atmosphere;

    /** Both filters ask for each satellite. */
    private final Map<Satellite, Optional<Found>> found = new HashMap<>();

    /** One satellite's corrections for this epoch. */
    private record Found(
            SsrClock clock,
            SsrOrbit orbit,
            @Nullable SsrHighRateClock quick,
            @Nullable SsrAccuracy stated,
            @Nullable CodeBiases biases) {}

    /** With an atmosphere of that source, it corrects only the satellites that have a slant delay. */
    public SsrProvider(
            CorrectionSource source,
            @Nullable RegionalAtmosphere atmosphere,
            NavigationData navigation,
            OrbitCache orbits,
            CodeDelays delays,
            long gpsNs) {
        this.atmosphere = atmosphere;
        from = atmosphere == null ? source : atmosphere.corrections();
        this.navigation = navigation;
        this.orbits = orbits;
        this.delays = delays;
        this.gpsNs = gpsNs;
    }

    @Override
    public String source() {
        return from.name();
    }

    @Override
    public @Nullable RegionalAtmosphere atmosphere() {
        return atmosphere;
    }

    @Override
    @Nullable
    PrecisePath path(Sightline sight) {
        Satellite satellite = sight.satellite();
        Found own = found.computeIfAbsent(satellite, this::find).orElse(null);
        if (own == null) {
            return null;
        }
        SsrClock clock = own.clock();
        SsrOrbit orbit = own.orbit();
        Ephemeris ephemeris = sight.ephemeris().hasIssue(orbit.issueOfData())
                ? sight.ephemeris()
                : navigation.withIssue(satellite, gpsNs, orbit.issueOfData());
        if (ephemeris == null) {
            return null;
        }
        OrbitState state = sight.stateBy(ephemeris, orbits);
        double rangeM = sight.distanceM(orbit.correctedPositionM(state, gpsNs))
                - broadcastClockM(ephemeris, state, sight.transmitGpsNs())
                - clock.offsetM(gpsNs);
        double ageS = GpsTime.seconds(gpsNs - clock.gpsNs());
        double sigmaM = FRESH_SIGMA_M + AGEING_M_PER_S * ageS;
        SsrHighRateClock quick = own.quick();
        if (quick != null
                && quick.gpsNs() >= clock.gpsNs()
                && quick.header().iodSsr() == clock.header().iodSsr()) {
            rangeM -= quick.offsetM();
            ageS = GpsTime.seconds(gpsNs - quick.gpsNs());
        }
        sigmaM = own.stated() == null ? sigmaM : max(sigmaM, own.stated().sigmaM());
        return new PrecisePath(
                ephemeris,
                rangeM,
                sigmaM,
                clockWalkMPerRootS(satellite.constellation()) * sqrt(ageS) + CLOCK_DRIFT_M_PER_S * ageS,
                walkMPerRootS(sigmaM),
                null,
                own.biases(),
                0,
                from,
                clock.header().iodSsr(),
                atmosphere != null);
    }

    private Optional<Found> find(Satellite satellite) {
        SsrClock clock = from.latest(SsrClock.class, satellite.index(), gpsNs);
        SsrOrbit orbit = clock == null ? null : orbitFor(clock);
        if (clock == null || orbit == null || (atmosphere != null && atmosphere.ionosphere(satellite) == null)) {
            return Optional.empty();
        }
        CodeBiases own = from.latest(CodeBiases.class, satellite.index(), gpsNs);
        CorrectionSource biases = own != null ? from : delays.source(from, satellite);
        ProductConventions ofBiases = delays.conventions(biases);
        // A file's biases against other bands than the usual do not go with a stream's clocks.
        boolean fitting = ofBiases == null
                || ofBiases.clockReference(satellite.constellation()).isUsual();
        return Optional.of(new Found(
                clock,
                orbit,
                from.latest(SsrHighRateClock.class, satellite.index(), gpsNs),
                from.latest(SsrAccuracy.class, satellite.index(), gpsNs),
                !fitting ? null : own != null ? own : delays.biases(biases, satellite)));
    }

    /** SSR clocks go with the relativistic term of position and velocity. That of the elements is a centimetre off. */
    private static double broadcastClockM(Ephemeris ephemeris, OrbitState state, long transmitGpsNs) {
        return ephemeris instanceof KeplerEphemeris kepler
                ? kepler.polynomialClockM(transmitGpsNs) + relativityM(state.positionM(), state.velocityMPerS())
                : state.clockM();
    }

    @Override
    public boolean lacksEphemeris(Satellite satellite) {
        SsrOrbit orbit = from.latest(SsrOrbit.class, satellite.index(), gpsNs);
        return orbit != null && navigation.withIssue(satellite, gpsNs, orbit.issueOfData()) == null;
    }

    /** A clock names no ephemeris. It goes with the orbit that was current at its own time, not with a later one. */
    private @Nullable SsrOrbit orbitFor(SsrClock clock) {
        return from.latest(
                SsrOrbit.class,
                clock.slot(),
                gpsNs,
                orbit -> orbit.gpsNs() <= clock.gpsNs()
                        && orbit.header().iodSsr() == clock.header().iodSsr());
    }
}
