package io.fleetfix.positioning.estimation.base;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.sky.Ionosphere;
import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.estimation.sky.SignalPolicy;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.estimation.sky.Tracked;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Turns a base station's observations into corrections that outlive their latency: an offset and a rate for each
 * signal (Rahman et al. 2019, section IV-C).
 */
public final class BaseFitter {
    private static final SignalPolicy POLICY = new SignalPolicy(5, 25, false, 3);
    private static final long LOST_NS = 65 * NS_PER_S;
    private static final double OUTLIER_SIGMAS = 6;
    private static final double MAX_CORRECTION_M = 1000;

    /** After this many outliers in a row the range itself has stepped, and the rovers need to know. */
    private static final int STEP_MISSES = 3;

    /** A base's code noise and multipath overhead. */
    private static final double NOISE_M = 0.25;

    private final OrbitCache orbits;

    /** @param ionosphereM the part of the model that {@link Ionosphere#differential} gave */
    private record Sample(
            Sightline sight,
            String signal,
            double valueM,
            double ionosphereM,
            double sigmaM,
            @Nullable BaseTrack track) {}

    /** The tracks after one more epoch, and the corrections that they give at its time. */
    public static final class Fit {
        private final List<BaseTrack> tracks;
        private final BaseEpoch base;
        private final Collection<BaseTrack> sent;
        private final LocalFrame frame;
        private final List<PositionCheck.Residual> residuals;

        private Fit(
                List<BaseTrack> tracks,
                BaseEpoch base,
                Collection<BaseTrack> sent,
                LocalFrame frame,
                List<PositionCheck.Residual> residuals) {
            this.tracks = tracks;
            this.base = base;
            this.sent = sent;
            this.frame = frame;
            this.residuals = residuals;
        }

        public List<BaseTrack> tracks() {
            return tracks;
        }

        /** Formed anew at each call, because most epochs' are never asked for. */
        public BaseCorrections corrections() {
            return new BaseCorrections(
                    base.gpsNs(),
                    base.antennaEcefM(),
                    sent.stream().map(track -> track.line(base.gpsNs())).toList());
        }

        public boolean hasLines() {
            return !sent.isEmpty();
        }

        /**
         * What the fits say of the stated position; null if they are too few.
         *
         * @param frameShiftEcefM leads from the frame of the base's coordinates into the satellites'
         */
        public @Nullable PositionCheck check(NavigationData navigation, Vector3 frameShiftEcefM) {
            long gpsNs = base.gpsNs();
            return PositionCheck.of(residuals, frame, navigation.klobuchar(gpsNs), gpsNs, frameShiftEcefM);
        }
    }

    public BaseFitter(OrbitCache orbits) {
        this.orbits = orbits;
    }

    public Fit fit(List<BaseTrack> tracks, BaseEpoch base, NavigationData navigation) {
        long gpsNs = base.gpsNs();
        Map<Integer, BaseTrack> alive = new TreeMap<>();
        for (BaseTrack track : tracks) {
            if (track.gpsNs() < gpsNs && gpsNs - track.gpsNs() <= LOST_NS) {
                alive.put(key(track.satellite(), track.signal()), track);
            }
        }
        Map<Integer, BaseTrack> sent = new TreeMap<>();
        List<PositionCheck.Residual> residuals = new ArrayList<>();
        BaseSite site = BaseSite.of(base, navigation);
        for (List<Sample> sharingAClock : samples(base, site, navigation, alive).values()) {
            double clockM = clockM(sharingAClock, gpsNs);
            for (Sample sample : sharingAClock) {
                BaseTrack track = advance(sample, sample.valueM() - clockM, gpsNs);
                residuals.add(new PositionCheck.Residual(
                        sample.sight(),
                        sample.signal(),
                        track.valueM(gpsNs) + sample.ionosphereM(),
                        sample.sigmaM() * track.noiseShare()));
                if (abs(track.valueM(gpsNs)) < MAX_CORRECTION_M) {
                    alive.put(key(track.satellite(), track.signal()), track);
                    sent.put(key(track.satellite(), track.signal()), track);
                }
            }
        }
        LastHeard heard = new LastHeard();
        alive.values().forEach(track -> heard.add(track.satellite(), track.gpsNs()));
        alive.forEach((key, track) -> {
            if (!sent.isEmpty() && heard.isCurrent(track.satellite(), track.gpsNs())) {
                sent.put(key, track);
            }
        });
        return new Fit(List.copyOf(alive.values()), base, sent.values(), site.frame(), residuals);
    }

    private Map<Integer, List<Sample>> samples(
            BaseEpoch base, BaseSite site, NavigationData navigation, Map<Integer, BaseTrack> tracks) {
        long gpsNs = base.gpsNs();
        LocalFrame frame = site.frame();
        Sky sky = new Sky(base.epoch(), navigation, orbits, POLICY);
        Map<Integer, List<Sample>> byClock = new TreeMap<>();
        for (Tracked one : sky.above(frame, POLICY.elevationMaskDeg(), new ArrayList<>())) {
            Sightline sight = one.sight();
            double sinElevation = site.sinElevation(sight);
            double l1M = Ionosphere.differential(gpsNs)
                    .delay(frame, sight.sightEcef())
                    .l1M();
            for (Observation signal : one.signals()) {
                double ionosphereM =
                        l1M * Signals.ionosphereScale(sight.ephemeris().frequencyHz(signal.band()));
                double modelM = site.modelM(sight, signal.band()) + ionosphereM;
                BaseTrack track =
                        onEphemerisOf(sight, tracks.get(key(signal.satellite(), signal.signal())), navigation);
                byClock.computeIfAbsent(Signals.clockGroup(signal.satellite(), signal.band()), any -> new ArrayList<>())
                        .add(new Sample(
                                sight,
                                signal.signal(),
                                signal.codeM() - modelM,
                                ionosphereM,
                                NOISE_M * sqrt(0.5 + 0.5 / sinElevation / sinElevation),
                                track));
            }
        }
        return byClock;
    }

    /** A new ephemeris steps the model. The history takes the same step, so that the fit goes on. */
    private @Nullable BaseTrack onEphemerisOf(Sightline sight, @Nullable BaseTrack track, NavigationData navigation) {
        if (track == null || track.ephemerisGpsNs() == sight.ephemeris().gpsNs()) {
            return track;
        }
        double stepM = BaseSite.ephemerisStepM(sight, track.ephemerisGpsNs(), track.gpsNs(), navigation, orbits);
        return Double.isNaN(stepM)
                ? null
                : track.shifted(stepM, sight.ephemeris().gpsNs());
    }

    /**
     * The base's clock is what the running tracks have in common now. Measured against their own lines, it takes up
     * any clock step, and does not jump when a satellite rises or sets.
     */
    private static double clockM(List<Sample> samples, long gpsNs) {
        double[] excessM = new double[samples.size()];
        int running = 0;
        for (Sample sample : samples) {
            if (sample.track() != null) {
                excessM[running++] = sample.valueM() - sample.track().valueM(gpsNs);
            }
        }
        return running > 0
                ? Median.of(excessM, running)
                : Median.ofKnown(samples.stream().mapToDouble(Sample::valueM).toArray());
    }

    private static BaseTrack advance(Sample sample, double valueM, long gpsNs) {
        BaseTrack track = sample.track();
        if (track != null && abs(valueM - track.valueM(gpsNs)) <= OUTLIER_SIGMAS * sample.sigmaM()) {
            return track.plus(gpsNs, valueM, sample.sigmaM());
        }
        if (track != null && track.misses() + 1 < STEP_MISSES) {
            return track.missed(sample.sigmaM());
        }
        Sightline sight = sample.sight();
        return BaseTrack.start(
                sight.satellite(), sample.signal(), sight.ephemeris().gpsNs(), gpsNs, valueM, sample.sigmaM());
    }

    private static int key(Satellite satellite, String signal) {
        return 16 * satellite.index() + Signals.band(signal);
    }
}
