package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.rint;
import static java.lang.Math.toRadians;
import static java.lang.StrictMath.pow;
import static java.lang.StrictMath.sin;

import io.fleetfix.positioning.estimation.carrier.CarrierInput;
import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.estimation.sky.Tracked;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Physics;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Pairs a rover's phases with a base's, on every band that both track. Each is modelled at its own time, with the same ephemeris. */
final class SingleDifferences {
    private static final double LEAST_SIN_ELEVATION = sin(toRadians(10));
    private static final double LEAST_DB_HZ = 25;
    private static final double CLEAR_DB_HZ = 45;
    private static final double MAX_GAIN_DB = 3;
    private static final double[] WEAKNESS = IntStream.range(0, 64)
            .mapToDouble(dbHz -> pow(10, max(CLEAR_DB_HZ - dbHz, -MAX_GAIN_DB) / 10))
            .toArray();

    /** A code this far off has come by a reflection alone, and so has its phase. */
    private static final double REFLECTED_M = 4;

    private static final double REFLECTED_SIGMAS = 3;

    /** Receivers and formats round lock times down. */
    private static final double LOCK_MARGIN = 0.5;

    private final OrbitCache orbits = new OrbitCache();
    private final Map<String, Helmert> frames;

    /** What a satellite's signals share. */
    private record Path(Sightline sight, Vector3 sightNed, double troposphereM, double codeSigmas) {}

    SingleDifferences(Map<String, Helmert> frames) {
        this.frames = frames;
    }

    /** Null if the code solution has no base, or that has no recent phases. */
    @Nullable
    Baseline of(CarrierInput input, RtkState last) {
        CorrectionSource source = input.code().ranges().base();
        BaseEpochs base =
                source == null ? null : BaseEpochs.at(source, input.epoch().gpsNs());
        if (source == null || base == null) {
            return null;
        }
        Vector3 codeEcefM = input.code().positionEcefM();
        // The base's ranges are in its own reference frame.
        LocalFrame frame = LocalFrame.at(
                codeEcefM.minus(frames.getOrDefault(source.name(), Helmert.NONE).shiftM(codeEcefM)));
        Vector3 baseEcefM = base.newest.antennaEcefM();
        return new Baseline(
                base.newest.station(),
                base.newest.gpsNs(),
                base.ageS,
                frame.offsetNedM(baseEcefM).norm(),
                frame.place().heightM() - Geodetic.of(baseEcefM).heightM(),
                pair(input, frame, base, last));
    }

    /** In the order of their keys. */
    private List<SingleDifference> pair(CarrierInput input, LocalFrame frame, BaseEpochs base, RtkState last) {
        @Nullable Path[] paths = paths(input, frame);
        double elapsedS = GpsTime.seconds(input.epoch().gpsNs() - last.gpsNs());
        List<SingleDifference> all = new ArrayList<>();
        for (Observation rover : input.epoch().observations()) {
            Path path = paths[rover.satellite().index()];
            boolean usable = !Double.isNaN(rover.phaseCycles()) && !(rover.cn0DbHz() < LEAST_DB_HZ);
            int at = path == null || !usable ? -1 : base.newest.find(rover.satellite(), rover.band());
            if (path != null && at >= 0) {
                boolean locked = !(rover.lockTimeS() < LOCK_MARGIN * elapsedS)
                        && base.newest.station() == last.station()
                        && base.newest.lockedSince(at, last.baseGpsNs());
                SingleDifference one = difference(rover, path, base, at, input.navigation(), locked, last.noise());
                if (one != null && !Double.isNaN(one.phaseM())) {
                    all.add(one);
                }
            }
        }
        all.sort(Comparator.comparingInt(SingleDifference::key));
        // Two tracking codes of one band share their errors and the base's phase, so the second adds nothing.
        for (int i = all.size() - 1; i > 0; i--) {
            if (AmbiguityBlock.sameBand(all.get(i).key(), all.get(i - 1).key())) {
                all.remove(i);
            }
        }
        return all;
    }

    /** By the satellites' indices; null for those that are low or reflected. */
    private static @Nullable Path[] paths(CarrierInput input, LocalFrame frame) {
        double[] codeSigmas = new double[Satellite.COUNT];
        for (SignalUse use : input.code().signals()) {
            double sigmas = abs(use.residualM()) / use.sigmaM();
            boolean reflected =
                    use.range().corrected() && abs(use.residualM()) > REFLECTED_M && sigmas > REFLECTED_SIGMAS;
            int satellite = use.range().satellite().index();
            codeSigmas[satellite] = max(codeSigmas[satellite], reflected ? Double.POSITIVE_INFINITY : sigmas);
        }
        double zenithM = Troposphere.zenithDelayM(frame.place(), input.epoch().gpsNs());
        @Nullable Path[] paths = new Path[Satellite.COUNT];
        for (Tracked tracked : input.sky().tracked()) {
            Sightline sight = tracked.sight().from(frame.originEcefM());
            Vector3 sightNed = frame.toNed(sight.sightEcef());
            int satellite = sight.satellite().index();
            if (-sightNed.z() >= LEAST_SIN_ELEVATION && Double.isFinite(codeSigmas[satellite])) {
                paths[satellite] =
                        new Path(sight, sightNed, zenithM * Troposphere.slant(-sightNed.z()), codeSigmas[satellite]);
            }
        }
        return paths;
    }

    /** Null if the base's ephemeris is not at hand. */
    private @Nullable SingleDifference difference(
            Observation rover,
            Path path,
            BaseEpochs base,
            int at,
            NavigationData navigation,
            boolean locked,
            NoiseLevel noise) {
        Sightline sight = path.sight();
        long ephemerisGpsNs = base.newest.ephemerisGpsNs(at);
        Ephemeris ephemeris = navigation.ofBase(base.name, sight.ephemeris(), sight.transmitGpsNs(), ephemerisGpsNs);
        if (ephemeris == null) {
            return null;
        }
        OrbitState state = sight.stateBy(ephemeris, orbits);
        double modelM = sight.distanceM(state.positionM()) - state.clockM() + path.troposphereM();
        double frequencyHz = ephemeris.frequencyHz(rover.band());
        double wavelengthM = Physics.SPEED_OF_LIGHT_M_PER_S / frequencyHz;
        double sinElevation = -path.sightNed().z();
        double noiseM2 = noise.factor()
                * RtkTuning.PHASE.varianceM2(
                        sinElevation,
                        weakness(rover.cn0DbHz(), sinElevation) + weakness(base.newest.cn0DbHz(at), sinElevation));
        // The filter allows for the age of the epoch. A signal may be older.
        noiseM2 += RtkTuning.AGEING.varianceM2(base.ageS(at)) - RtkTuning.AGEING.varianceM2(base.ageS);
        String baseSignal = base.newest.signal(at);
        boolean halfCycle = rover.halfCycle() || base.newest.halfCycle(at);
        int key = AmbiguityBlock.key(rover, baseSignal, halfCycle);
        return new SingleDifference(
                rover,
                key,
                halfCycle ? SingleDifference.NO_GROUP : group(rover, baseSignal),
                path.sightNed(),
                wavelengthM,
                Signals.ionosphereScale(frequencyHz),
                wavelengthM * rover.phaseCycles() - modelM - base.phaseM(at),
                noiseM2,
                locked,
                path.codeSigmas());
    }

    /**
     * Receivers of different makes disagree by fractions of a cycle between constellations, between tracking codes of
     * one band, and between BeiDou's geostationary satellites and the rest. On GLONASS they do for every satellite.
     */
    private static int group(Observation rover, String baseSignal) {
        Constellation system = rover.satellite().constellation();
        return system == Constellation.GLONASS
                ? SingleDifference.NO_GROUP
                : system.id() << 24
                        | rover.band() << 20
                        | (rover.satellite().isBeidouGeo() ? 1 << 16 : 0)
                        | (rover.signal().charAt(1) & 31) << 8
                        | (baseSignal.charAt(1) & 31);
    }

    /** The ratio of a clear signal's power to this one's. Without a strength, that of an open sky stands in. */
    private static double weakness(double cn0DbHz, double sinElevation) {
        return WEAKNESS[
                (int) max(0, min(WEAKNESS.length - 1, rint(Double.isNaN(cn0DbHz) ? 42 + 8 * sinElevation : cn0DbHz)))];
    }
}
