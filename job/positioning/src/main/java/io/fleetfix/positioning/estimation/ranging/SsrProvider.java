package io.fleetfix.positioning.estimation.ranging;

import static java.lang.Math.max;

import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.correction.SsrAccuracy;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHighRateClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import io.fleetfix.positioning.result.Mode;
import org.jspecify.annotations.Nullable;

/** Ranges from one source's orbit, clock and bias corrections. */
public final class SsrProvider implements Provider {

    private static final double FRESH_SIGMA_M = 0.1;
    private static final double AGEING_M_PER_S = 0.002;

    private final CorrectionSource from;
    private final NavigationData navigation;
    private final OrbitCache orbits;
    private final CodeDelays delays;
    private final long gpsNs;

    /** A satellite's signals are asked for in a row, and share all but their biases. */
    private int lastSlot = -1;

    private @Nullable Path lastPath;

    private record Path(
            Ephemeris ephemeris,
            double rangeM,
            double sigmaM,
            @Nullable CodeBiases biases) {}

    public SsrProvider(
            CorrectionSource from, NavigationData navigation, OrbitCache orbits, CodeDelays delays, long gpsNs) {
        this.from = from;
        this.navigation = navigation;
        this.orbits = orbits;
        this.delays = delays;
        this.gpsNs = gpsNs;
    }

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
        if (sight.satellite().index() != lastSlot) {
            lastSlot = sight.satellite().index();
            lastPath = path(sight);
        }
        Path path = lastPath;
        return path == null
                ? null
                : CodeDelays.add(
                        path.biases(), path.ephemeris(), observation.signal(), path.rangeM(), path.sigmaM(), 0);
    }

    private @Nullable Path path(Sightline sight) {
        Satellite satellite = sight.satellite();
        SsrClock clock = from.latest(SsrClock.class, satellite.index(), gpsNs);
        SsrOrbit orbit = clock == null ? null : orbitFor(clock);
        if (clock == null || orbit == null) {
            return null;
        }
        Ephemeris ephemeris = sight.ephemeris().hasIssue(orbit.issueOfData())
                ? sight.ephemeris()
                : navigation.withIssue(satellite, gpsNs, orbit.issueOfData());
        if (ephemeris == null) {
            return null;
        }
        OrbitState state = sight.stateBy(ephemeris, orbits);
        double rangeM = sight.distanceM(orbit.correctedPositionM(state, gpsNs)) - state.clockM() - clock.offsetM(gpsNs);
        double sigmaM = FRESH_SIGMA_M + AGEING_M_PER_S * GpsTime.seconds(gpsNs - clock.gpsNs());
        SsrHighRateClock quick = from.latest(SsrHighRateClock.class, satellite.index(), gpsNs);
        if (quick != null
                && quick.gpsNs() >= clock.gpsNs()
                && quick.header().iodSsr() == clock.header().iodSsr()) {
            rangeM -= quick.offsetM();
        }
        SsrAccuracy stated = from.latest(SsrAccuracy.class, satellite.index(), gpsNs);
        return new Path(
                ephemeris,
                rangeM,
                stated == null ? sigmaM : max(sigmaM, stated.sigmaM()),
                delays.biases(from, satellite.index()));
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
