package io.fleetfix.positioning.estimation.base;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.sky.CarrierModel;
import io.fleetfix.positioning.estimation.sky.CarrierRange;
import io.fleetfix.positioning.estimation.sky.CodeDelays;
import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.estimation.sky.SsrProvider;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.model.SunAndMoonCache;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.regional.RegionalAtmosphere;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a perfect receiver at one place would measure, by a regional service's corrections. Its phases keep their whole
 * ambiguities, so any RTK receiver can fix on them. It follows them from one call to the next, and is not thread-safe.
 */
public final class CarrierBase {
    /** Geodetic receivers track GPS's L2 as W, and u-blox's as L. */
    private static final Map<Constellation, List<String>> SIGNALS = new EnumMap<>(Map.of(
            Constellation.GPS, List.of("1C", "2W", "2L", "5Q"),
            Constellation.GALILEO, List.of("1C", "5Q", "7Q"),
            Constellation.BEIDOU, List.of("2I", "5P", "7I"),
            Constellation.QZSS, List.of("1C", "2L", "5Q")));

    private static final int LEAST_SATELLITES = 5;

    /** After a longer pause, a phase counts as having slipped. */
    private static final long MAX_GAP_NS = 30 * NS_PER_S;

    /**
     * Each update of a service moves a phase by about a centimetre. A receiver trusts an unbroken phase to millimetres,
     * so over minutes it takes that drift for the satellites' changing geometry, and its float position goes decimetres
     * off. So a lock lasts no longer than one update. The phase itself does not jump.
     */
    private static final long ARC_NS = 30 * NS_PER_S;

    /** It shares no factor with the arc's seconds, so thirty satellites in a row each get a second of their own. */
    private static final long ARC_STAGGER_NS = 11 * NS_PER_S;

    /** A new station first goes through this much of the past, so that its trends are known from the start. */
    private static final long WARM_UP_NS = 60 * NS_PER_S;

    private static final long WARM_UP_STEP_NS = 5 * NS_PER_S;

    private final LocalFrame frame;
    private final Map<String, Helmert> frames;
    private final OrbitCache orbits = new OrbitCache();
    private final SunAndMoonCache bodies = new SunAndMoonCache();
    private final ClockWander clocks = new ClockWander();
    private final Map<Satellite, Double> windUpCycles = new HashMap<>();
    private final Map<String, DelayTrend> delays = new HashMap<>();
    private final Map<String, Lock> locks = new HashMap<>();
    private int area = RegionalAtmosphere.NO_AREA;
    private boolean warm;

    /** A phase is unbroken for as long as its provider, and the issue of its bias, stay the same. */
    private record Lock(long datum, int issue, long sinceGpsNs, long lastGpsNs) {}

    /** The frames lead from each source's reference frame into that of the place. */
    public CarrierBase(Vector3 placeEcefM, Map<String, Helmert> frames) {
        frame = LocalFrame.at(placeEcefM);
        this.frames = frames;
    }

    public Vector3 placeEcefM() {
        return frame.originEcefM();
    }

    /** By the first source whose atmosphere covers this place. Without one, the epoch is empty. */
    public Epoch observe(long gpsNs, CorrectionView view, Set<Satellite> withheld) {
        for (long pastGpsNs = gpsNs - WARM_UP_NS; !warm && pastGpsNs < gpsNs; pastGpsNs += WARM_UP_STEP_NS) {
            epoch(pastGpsNs, view, withheld);
        }
        warm = true;
        return epoch(gpsNs, view, withheld);
    }

    private Epoch epoch(long gpsNs, CorrectionView view, Set<Satellite> withheld) {
        NavigationData navigation = new NavigationData(view.pooled(), List.of(), null);
        for (CorrectionSource source : view.sources()) {
            RegionalAtmosphere atmosphere = RegionalAtmosphere.at(source, view.pooled(), frame.place(), gpsNs, area);
            if (atmosphere == null) {
                continue;
            }
            Helmert shift = frames.get(source.name());
            CarrierModel model = new SsrProvider(
                            source, atmosphere, navigation, orbits, new CodeDelays(view.sources(), gpsNs), gpsNs)
                    .carrier(new CarrierModel.Site(
                            frame,
                            gpsNs,
                            shift == null ? Vector3.ZERO : shift.shiftM(placeEcefM()),
                            bodies,
                            Tuning.DEFAULT));
            List<CarrierRange> ranges =
                    VirtualBase.visible(SIGNALS.keySet(), frame, gpsNs, navigation, orbits, withheld).stream()
                            .map(sight -> range(model, sight))
                            .filter(Objects::nonNull)
                            .filter(range -> !integers(range).isEmpty())
                            .toList();
            if (ranges.size() >= LEAST_SATELLITES) {
                area = atmosphere.area();
                ClockWander.Verdict verdict = clocks.next(atmosphere.corrections(), ranges, gpsNs);
                List<Observation> observations = new ArrayList<>();
                for (CarrierRange range : ranges) {
                    observations.addAll(observations(range, model.terms().datum(), verdict, gpsNs));
                }
                return new Epoch(gpsNs, observations);
            }
        }
        return new Epoch(gpsNs, List.of());
    }

    /** The residuals of measurements of zero are the models, with their signs reversed. */
    private @Nullable CarrierRange range(CarrierModel model, Sightline sight) {
        Satellite satellite = sight.satellite();
        List<Observation> blanks = requireNonNull(SIGNALS.get(satellite.constellation())).stream()
                .map(signal -> new Observation(satellite, signal, 0, 0, Double.NaN, Double.NaN, 0, false))
                .toList();
        CarrierRange range = model.range(sight, blanks, windUpCycles.getOrDefault(satellite, 0.0));
        if (range != null) {
            windUpCycles.put(satellite, range.windUpCycles());
        }
        return range;
    }

    private static List<CarrierRange.Signal> integers(CarrierRange range) {
        return range.signals().stream()
                .filter(signal -> signal.group() != CarrierRange.Signal.NO_INTEGER)
                .toList();
    }

    /**
     * RTCM cannot say that a phase is poor, and many programs ignore a code that has no phase. So a phase whose clock
     * wanders is marked as just slipped and half a cycle in doubt, and only its code counts. Where no fix is safe, all
     * are half a cycle in doubt, and serve a float solution.
     */
    private List<Observation> observations(CarrierRange range, long datum, ClockWander.Verdict verdict, long gpsNs) {
        boolean wanders = verdict.wandering().contains(range.satellite());
        List<CarrierRange.Signal> signals = integers(range);
        List<Long> sinceGpsNs = signals.stream()
                .map(signal -> lockedSinceGpsNs(signal, datum, gpsNs))
                .toList();
        double changeM = delayChangeM(range, signals, sinceGpsNs.contains(gpsNs), gpsNs);
        List<Observation> observations = new ArrayList<>();
        for (int i = 0; i < signals.size(); i++) {
            CarrierRange.Signal signal = signals.get(i);
            double ionosphereM = changeM * signal.ionosphereScale();
            observations.add(new Observation(
                    range.satellite(),
                    signal.observation().signal(),
                    ionosphereM - signal.codeM(),
                    -(signal.phaseM() + ionosphereM) / signal.wavelengthM(),
                    Double.NaN,
                    VirtualBase.STRENGTH_DB_HZ,
                    max(
                            VirtualBase.JUST_SLIPPED_S,
                            wanders
                                    ? 0
                                    : GpsTime.seconds(
                                            min(gpsNs - sinceGpsNs.get(i), arcAgeNs(range.satellite(), gpsNs)))),
                    wanders || !verdict.fixable()));
        }
        return observations;
    }

    /** Satellites take turns, so that the others carry the position over each one's new arc. */
    private static long arcAgeNs(Satellite satellite, long gpsNs) {
        return (gpsNs + satellite.index() * ARC_STAGGER_NS) % ARC_NS;
    }

    /**
     * How far the slant delay on L1 has moved from the one that was sent. CLAS shifts centimetres between a delay and
     * the phase biases at each update, so the trend is that of the geometry-free phase, which holds both.
     */
    private double delayChangeM(CarrierRange range, List<CarrierRange.Signal> signals, boolean slipped, long gpsNs) {
        CarrierRange.Signal first = signals.get(0);
        CarrierRange.Signal second = signals.get(min(1, signals.size() - 1));
        if (first.frequencyHz() == second.frequencyHz()) {
            return 0;
        }
        double sentM = (first.phaseM() - second.phaseM()) / (first.ionosphereScale() - second.ionosphereScale());
        String pair = range.satellite()
                + first.observation().signal()
                + second.observation().signal();
        DelayTrend last = delays.get(pair);
        DelayTrend trend = last == null || slipped
                ? DelayTrend.first(range.ionosphereGpsNs(), sentM)
                : last.next(range.ionosphereGpsNs(), sentM);
        delays.put(pair, trend);
        return trend.changeM(gpsNs);
    }

    private long lockedSinceGpsNs(CarrierRange.Signal signal, long datum, long gpsNs) {
        return locks.merge(
                        signal.observation().satellite() + signal.observation().signal(),
                        new Lock(datum, signal.correction().issue(), gpsNs, gpsNs),
                        (last, now) -> last.datum() == now.datum()
                                        && last.issue() == now.issue()
                                        && abs(now.lastGpsNs() - last.lastGpsNs()) <= MAX_GAP_NS
                                ? new Lock(now.datum(), now.issue(), last.sinceGpsNs(), now.lastGpsNs())
                                : now)
                .sinceGpsNs();
    }
}
