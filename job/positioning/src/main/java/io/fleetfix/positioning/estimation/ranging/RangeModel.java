package io.fleetfix.positioning.estimation.ranging;

import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.sky.Excluded;
import io.fleetfix.positioning.estimation.sky.Exclusion;
import io.fleetfix.positioning.estimation.sky.SignalPolicy;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.estimation.sky.Tracked;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.VtecCache;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.result.Mode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Chooses an epoch's corrections and forms its residuals. */
public final class RangeModel {
    /** Fewer give no position of their own. Under a narrow sky half will do, or the mode would flap street by street. */
    private static final int MIN_CORRECTED = 4;

    /** A base older than this ranks below SSR. */
    private static final double FRESH_BASE_S = 120;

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
        LocalFrame frame = LocalFrame.at(positionEcefM);
        List<Excluded> excluded = new ArrayList<>();
        List<Tracked> visible = sky.above(frame, policy.elevationMaskDeg(), excluded);
        CodeDelays delays = new CodeDelays(view.sources(), sky.gpsNs());
        Provider chosen = BroadcastProvider.INSTANCE;
        Set<Satellite> unmatched = new TreeSet<>();
        for (Provider candidate : candidates(positionEcefM, sky.gpsNs(), view, navigation, delays)) {
            if (covers(candidate, visible)) {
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
                chosen.mode(),
                chosen.source(),
                ranges,
                excluded,
                List.copyOf(unmatched),
                chosen instanceof BaseProvider base ? base.station() : null);
    }

    /** Best first: fresh bases by distance, SSR and final products by preference, then old bases. */
    private List<Provider> candidates(
            Vector3 positionEcefM, long gpsNs, CorrectionView view, NavigationData navigation, CodeDelays delays) {
        List<BaseProvider> bases = new ArrayList<>();
        List<Provider> global = new ArrayList<>();
        for (CorrectionSource source : view.sources()) {
            BaseCorrections base = source.latest(BaseCorrections.class, 0, gpsNs);
            if (base == null) {
                global.add(new SsrProvider(source, navigation, orbits, delays, gpsNs));
                global.add(new PreciseProvider(source, view, delays, gpsNs));
                continue;
            }
            double baselineM = base.antennaEcefM().minus(positionEcefM).norm();
            if (baselineM <= maxBaselineM) {
                bases.add(new BaseProvider(source, base, navigation, orbits, baselineM, gpsNs));
            }
        }
        bases.sort(Comparator.comparingDouble(BaseProvider::baselineM));
        List<Provider> ranked = new ArrayList<>();
        bases.stream().filter(base -> base.ageS() <= FRESH_BASE_S).forEach(ranked::add);
        ranked.addAll(global);
        bases.stream().filter(base -> base.ageS() > FRESH_BASE_S).forEach(ranked::add);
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
