package io.fleetfix.positioning.estimation.sky;

import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.VtecCache;
import io.fleetfix.positioning.gnss.correction.BaseChoice;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.regional.RegionalAtmosphere;
import io.fleetfix.positioning.result.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Chooses an epoch's corrections and forms its residuals. */
public final class RangeModel {
    /** Fewer give no position of their own. Under a narrow sky half will do, or the mode would flap street by street. */
    private static final int MIN_CORRECTED = 4;

    private final OrbitCache orbits;
    private final VtecCache vtec = new VtecCache();
    private final SignalPolicy policy;
    private final double maxBaselineM;
    private final Map<String, Helmert> frames;

    /** The frames lead from each source's reference frame into that of the output. */
    public RangeModel(OrbitCache orbits, SignalPolicy policy, double maxBaselineM, Map<String, Helmert> frames) {
        this.frames = frames;
        this.orbits = orbits;
        this.policy = policy;
        this.maxBaselineM = maxBaselineM;
    }

    public Sky sky(Epoch epoch, NavigationData navigation) {
        return new Sky(epoch, navigation, orbits, policy);
    }

    public EpochResiduals at(Vector3 positionEcefM, Sky sky, CorrectionView view, NavigationData navigation) {
        return at(positionEcefM, sky, view, navigation, "", RegionalAtmosphere.NO_AREA);
    }

    /** With the source and area of the vehicle's last epoch. A base or an area is kept until another is clearly better. */
    public EpochResiduals at(
            Vector3 positionEcefM,
            Sky sky,
            CorrectionView view,
            NavigationData navigation,
            String lastSource,
            int lastArea) {
        LocalFrame frame = LocalFrame.at(positionEcefM);
        List<Excluded> excluded = new ArrayList<>();
        List<Tracked> visible = sky.above(frame, policy.elevationMaskDeg(), excluded);
        BaseChoice bases = BaseChoice.of(
                view.bases(positionEcefM, sky.gpsNs()),
                sky.gpsNs(),
                maxBaselineM,
                lastSource,
                base -> covers(new BaseProvider(base, navigation, orbits, sky.gpsNs()), visible));
        Provider chosen = BroadcastProvider.INSTANCE;
        Set<Satellite> unmatched = new TreeSet<>();
        for (Provider candidate : candidates(
                bases.base(),
                sky.gpsNs(),
                view,
                navigation,
                source -> RegionalAtmosphere.at(source, view.pooled(), frame.place(), sky.gpsNs(), lastArea))) {
            if (candidate instanceof BaseProvider || covers(candidate, visible)) {
                chosen = candidate;
                break;
            }
            visible.stream()
                    .map(one -> one.sight().satellite())
                    .filter(candidate::lacksEphemeris)
                    .forEach(unmatched::add);
        }

        Ionosphere ionosphere = Ionosphere.best(view, navigation.klobuchar(sky.gpsNs()), vtec, sky.gpsNs());
        SignalModel residuals = new SignalModel(frame, chosen, ionosphere, view.pooled(), frames);
        List<SignalResiduals> ranges = new ArrayList<>(2 * visible.size());
        for (Tracked one : visible) {
            for (SignalResiduals range : residuals.of(one)) {
                boolean uncorrected = !range.corrected() && chosen.mode() != Mode.BROADCAST;
                if (uncorrected && chosen.lacksEphemeris(range.satellite())) {
                    unmatched.add(range.satellite());
                }
                boolean glonass = range.satellite().constellation() == Constellation.GLONASS;
                if (policy.published() && glonass && chosen.mode() != Mode.DGNSS) {
                    excluded.add(new Excluded(range.observation(), Exclusion.NOT_SELECTED));
                } else if (policy.published() && uncorrected) {
                    excluded.add(new Excluded(range.observation(), Exclusion.NO_CORRECTION));
                } else {
                    ranges.add(range);
                }
            }
        }
        return new EpochResiduals(
                frame,
                chosen,
                ionosphere,
                IonosphereExcess.allowedFor(ranges),
                excluded,
                List.copyOf(unmatched),
                chosen instanceof BaseProvider provider ? provider.base() : null,
                bases.outOfRange());
    }

    /** Best first: a sound base, regional services, other SSR and final products by preference, then a base that is old or misplaced. */
    private List<Provider> candidates(
            CorrectionView.@Nullable Base base,
            long gpsNs,
            CorrectionView view,
            NavigationData navigation,
            Function<CorrectionSource, @Nullable RegionalAtmosphere> atmospheres) {
        if (base != null && !BaseChoice.isLastResort(base, gpsNs)) {
            return List.of(new BaseProvider(base, navigation, orbits, gpsNs));
        }
        CodeDelays delays = new CodeDelays(view.sources(), gpsNs);
        List<Provider> ranked = new ArrayList<>();
        // The published method has no regional atmosphere.
        for (CorrectionSource source : policy.published() ? List.<CorrectionSource>of() : view.sources()) {
            RegionalAtmosphere atmosphere = atmospheres.apply(source);
            if (atmosphere != null) {
                ranked.add(new SsrProvider(source, atmosphere, navigation, orbits, delays, gpsNs));
            }
        }
        for (CorrectionSource source : view.sources()) {
            ranked.add(new SsrProvider(source, null, navigation, orbits, delays, gpsNs));
            ranked.add(new PreciseProvider(source, view, delays, gpsNs));
        }
        if (base != null) {
            ranked.add(new BaseProvider(base, navigation, orbits, gpsNs));
        }
        return ranked;
    }

    private static boolean covers(Provider provider, List<Tracked> visible) {
        int needed = min(MIN_CORRECTED, (visible.size() + 1) / 2);
        for (Tracked one : visible) {
            if (provider.model(one.sight(), one.signals().get(0)) != null && --needed == 0) {
                return true;
            }
        }
        return false;
    }
}
