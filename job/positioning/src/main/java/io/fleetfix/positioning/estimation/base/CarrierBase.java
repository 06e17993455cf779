package io.fleetfix.positioning.estimation.base;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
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
import java.util.Set;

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

    private final LocalFrame frame;
    private final Map<String, Helmert> frames;
    private final OrbitCache orbits = new OrbitCache();
    private final SunAndMoonCache bodies = new SunAndMoonCache();
    private final Map<Satellite, Double> windUpCycles = new HashMap<>();
    private final Map<String, Lock> locks = new HashMap<>();
    private int area = RegionalAtmosphere.NO_AREA;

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
            List<Observation> observations = new ArrayList<>();
            for (Sightline sight : VirtualBase.visible(SIGNALS.keySet(), frame, gpsNs, navigation, orbits, withheld)) {
                observations.addAll(observe(model, sight, gpsNs));
            }
            if (observations.stream().map(Observation::satellite).distinct().count() >= LEAST_SATELLITES) {
                area = atmosphere.area();
                return new Epoch(gpsNs, observations);
            }
        }
        return new Epoch(gpsNs, List.of());
    }

    /** The residuals of measurements of zero are the models, with their signs reversed. */
    private List<Observation> observe(CarrierModel model, Sightline sight, long gpsNs) {
        Satellite satellite = sight.satellite();
        List<Observation> blanks = requireNonNull(SIGNALS.get(satellite.constellation())).stream()
                .map(signal -> new Observation(satellite, signal, 0, 0, Double.NaN, Double.NaN, 0, false))
                .toList();
        CarrierRange range = model.range(sight, blanks, windUpCycles.getOrDefault(satellite, 0.0));
        if (range == null) {
            return List.of();
        }
        windUpCycles.put(satellite, range.windUpCycles());
        List<Observation> observations = new ArrayList<>();
        for (CarrierRange.Signal signal : range.signals()) {
            if (signal.group() != CarrierRange.Signal.NO_INTEGER) {
                String name = signal.observation().signal();
                observations.add(new Observation(
                        satellite,
                        name,
                        -signal.codeM(),
                        -signal.phaseM() / signal.wavelengthM(),
                        Double.NaN,
                        VirtualBase.STRENGTH_DB_HZ,
                        lockTimeS(
                                satellite + name,
                                new Lock(
                                        model.terms().datum(),
                                        signal.correction().issue(),
                                        gpsNs,
                                        gpsNs)),
                        false));
            }
        }
        return observations;
    }

    private double lockTimeS(String signal, Lock fresh) {
        Lock lock = locks.merge(
                signal,
                fresh,
                (last, now) -> last.datum() == now.datum()
                                && last.issue() == now.issue()
                                && abs(now.lastGpsNs() - last.lastGpsNs()) <= MAX_GAP_NS
                        ? new Lock(now.datum(), now.issue(), last.sinceGpsNs(), now.lastGpsNs())
                        : now);
        return GpsTime.seconds(lock.lastGpsNs() - lock.sinceGpsNs());
    }
}
