package io.fleetfix.positioning.estimation.base;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.sky.CodeDelays;
import io.fleetfix.positioning.estimation.sky.Ionosphere;
import io.fleetfix.positioning.estimation.sky.Provider;
import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.estimation.sky.SignalModel;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.estimation.sky.SsrProvider;
import io.fleetfix.positioning.estimation.sky.Tracked;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.VtecCache;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a perfect receiver at some place would measure, by the SSR corrections (dissertation, section 3.3). The models
 * are those that correct the vehicles. Not thread-safe.
 */
public final class VirtualBase {
    private static final Map<Constellation, List<String>> SIGNALS = new EnumMap<>(Map.of(
            Constellation.GPS, List.of("1C", "2L"),
            Constellation.GALILEO, List.of("1C", "7Q"),
            Constellation.BEIDOU, List.of("2I", "7I")));

    /** About 5°: below any receiver's mask, 20 km away too. */
    private static final double LEAST_SIN_ELEVATION = 0.087;

    private static final int LEAST_SATELLITES = 4;

    /** A signal whose delay in the satellite is not known is worse than this. */
    private static final double MAX_SIGMA_M = 2;

    /**
     * A healthy broadcast orbit and clock are never this far out. The base cannot tell which of the two is wrong, and
     * a receiver does well without the satellite.
     */
    private static final double MAX_CORRECTION_M = 8;

    static final double STRENGTH_DB_HZ = 45;

    /**
     * The lock time of a phase that has just slipped. It is not zero, since RTKLIB 2.4.3 adds its flags for that and for
     * a half cycle into a value that means neither.
     */
    static final double JUST_SLIPPED_S = 0.04;

    private final OrbitCache orbits = new OrbitCache();
    private final VtecCache vtec = new VtecCache();
    private final Map<String, Helmert> frames;

    /** The frames lead from each source's reference frame into that of the place. */
    public VirtualBase(Map<String, Helmert> frames) {
        this.frames = frames;
    }

    /** By the first source that corrects enough satellites here. Without one, the epoch is empty. */
    public Epoch observe(Vector3 placeEcefM, long gpsNs, CorrectionView view, Set<Satellite> withheld) {
        LocalFrame frame = LocalFrame.at(placeEcefM);
        NavigationData navigation = new NavigationData(view.pooled(), List.of(), null);
        Ionosphere ionosphere = Ionosphere.best(view, navigation.klobuchar(gpsNs), vtec, gpsNs);
        List<Sightline> visible = visible(SIGNALS.keySet(), frame, gpsNs, navigation, orbits, withheld);
        for (CorrectionSource source : view.sources()) {
            Provider provider =
                    new SsrProvider(source, null, navigation, orbits, new CodeDelays(view.sources(), gpsNs), gpsNs);
            SignalModel model = new SignalModel(frame, provider, ionosphere, view.pooled(), frames);
            List<List<SignalResiduals>> corrected = visible.stream()
                    .map(sight -> model.of(new Tracked(sight, blanks(sight))))
                    .filter(ranges -> ranges.get(0).corrected())
                    .toList();
            if (corrected.size() >= LEAST_SATELLITES) {
                return new Epoch(gpsNs, observations(corrected, ionosphere, frame));
            }
        }
        return new Epoch(gpsNs, List.of());
    }

    static List<Sightline> visible(
            Set<Constellation> systems,
            LocalFrame frame,
            long gpsNs,
            NavigationData navigation,
            OrbitCache orbits,
            Set<Satellite> withheld) {
        List<Sightline> visible = new ArrayList<>();
        for (Constellation system : systems) {
            for (int number = 1; Satellite.isValidNumber(number); number++) {
                Satellite satellite = new Satellite(system, number);
                Ephemeris ephemeris = withheld.contains(satellite) ? null : navigation.best(satellite, gpsNs);
                Sightline rough = ephemeris != null && ephemeris.healthy()
                        ? Sightline.of(orbits, ephemeris, gpsNs, 2.4e7, frame.originEcefM())
                        : null;
                if (rough != null && -frame.down().dot(rough.sightEcef()) >= LEAST_SIN_ELEVATION) {
                    // A satellite moves by millimetres while light goes a kilometre, so each range gains five digits.
                    Sightline finer =
                            Sightline.of(orbits, rough.ephemeris(), gpsNs, rough.rangeM(), frame.originEcefM());
                    visible.add(Sightline.of(orbits, rough.ephemeris(), gpsNs, finer.rangeM(), frame.originEcefM()));
                }
            }
        }
        return visible;
    }

    /** The residual of a code of zero is the model, with its sign reversed. */
    private static List<Observation> blanks(Sightline sight) {
        return requireNonNull(SIGNALS.get(sight.satellite().constellation())).stream()
                .map(signal ->
                        new Observation(sight.satellite(), signal, 0, Double.NaN, Double.NaN, Double.NaN, 0, false))
                .toList();
    }

    /**
     * Many programs ignore a code that has no phase beside it. This phase is no better than the code, so it is marked
     * as just slipped and half a cycle in doubt, and nobody fixes an ambiguity on it.
     */
    private static List<Observation> observations(
            List<List<SignalResiduals>> satellites, Ionosphere ionosphere, LocalFrame frame) {
        List<Observation> observations = new ArrayList<>();
        for (List<SignalResiduals> ranges : satellites) {
            SignalResiduals first = ranges.get(0);
            double[] alikeM = satellites.stream()
                    .map(other -> other.get(0))
                    .filter(other -> other.clockGroup() == first.clockGroup())
                    .mapToDouble(SignalResiduals::correctionM)
                    .toArray();
            if (abs(first.correctionM() - Median.of(alikeM, alikeM.length)) > MAX_CORRECTION_M) {
                continue;
            }
            double l1M = ionosphere.delay(frame, frame.toEcef(first.sightNed())).l1M();
            for (SignalResiduals range : ranges) {
                double frequencyHz = Signals.frequencyHz(
                        range.satellite().constellation(), range.observation().band(), 0);
                double phaseM = -range.codeM() - 2 * l1M * Signals.ionosphereScale(frequencyHz);
                if (range.correctionSigmaM() <= MAX_SIGMA_M && abs(range.codeM() - first.codeM()) < 100 && l1M < 200) {
                    observations.add(new Observation(
                            range.satellite(),
                            range.observation().signal(),
                            -range.codeM(),
                            phaseM * frequencyHz / SPEED_OF_LIGHT_M_PER_S,
                            Double.NaN,
                            STRENGTH_DB_HZ,
                            JUST_SLIPPED_S,
                            true));
                }
            }
        }
        return observations;
    }
}
