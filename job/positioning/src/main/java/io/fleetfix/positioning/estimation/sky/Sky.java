package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.Trig.sin;
import static java.lang.Math.toRadians;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One epoch's signals, sorted into those that can be modelled and those that cannot. It needs no position yet. */
public final class Sky {
    private static final double MIN_CODE_M = 5e6;
    private static final double MAX_CODE_M = 6e7;

    /** Civil codes come first; the order only has to be the same at base and rover. */
    private static final String TRACKING_PREFERENCE = "CILQXSBDPWZ";

    private static final String BAND_PREFERENCE = "127586";
    private static final String BEIDOU_BAND_PREFERENCE = "276518";

    private final long gpsNs;
    private final List<Tracked> tracked = new ArrayList<>();
    private final List<Excluded> excluded = new ArrayList<>();
    private int satellitesSeen;

    public Sky(Epoch epoch, NavigationData navigation, OrbitCache orbits, SignalPolicy policy) {
        gpsNs = epoch.gpsNs();
        // Sorting also makes the result independent of the order in which a receiver lists its signals.
        List<Observation> sorted = bestFirst(epoch.observations());
        int from = 0;
        while (from < sorted.size()) {
            Satellite satellite = sorted.get(from).satellite();
            int to = from + 1;
            while (to < sorted.size() && sorted.get(to).satellite().index() == satellite.index()) {
                to++;
            }
            Ephemeris ephemeris = navigation.current(satellite, gpsNs);
            List<Observation> chosen = choose(sorted.subList(from, to), ephemeris, policy);
            if (ephemeris != null && !chosen.isEmpty()) {
                tracked.add(new Tracked(
                        Sightline.of(orbits, ephemeris, gpsNs, chosen.get(0).codeM(), Vector3.ZERO), chosen));
            }
            satellitesSeen++;
            from = to;
        }
    }

    public long gpsNs() {
        return gpsNs;
    }

    public int satellitesSeen() {
        return satellitesSeen;
    }

    /** The satellites that can be modelled, at any elevation. */
    public List<Tracked> tracked() {
        return tracked;
    }

    /** Every signal with its reason, for an epoch that gave no position. */
    public List<Excluded> allExcluded() {
        List<Excluded> all = new ArrayList<>(excluded);
        tracked.forEach(one -> one.signals().forEach(signal -> all.add(new Excluded(signal, Exclusion.NO_FIX))));
        return all;
    }

    /** The satellites above the mask at this place. All other signals are added to {@code left}. */
    public List<Tracked> above(LocalFrame frame, double maskDeg, List<Excluded> left) {
        left.addAll(excluded);
        double sinMask = sin(toRadians(maskDeg));
        List<Tracked> visible = new ArrayList<>(tracked.size());
        for (Tracked one : tracked) {
            Tracked here = one.from(frame.originEcefM());
            if (-frame.down().dot(here.sight().sightEcef()) >= sinMask) {
                visible.add(here);
            } else {
                one.signals().forEach(signal -> left.add(new Excluded(signal, Exclusion.LOW_ELEVATION)));
            }
        }
        return visible;
    }

    private List<Observation> choose(List<Observation> signals, @Nullable Ephemeris ephemeris, SignalPolicy policy) {
        List<Observation> chosen = new ArrayList<>(2);
        for (Observation signal : signals) {
            Exclusion reason = objection(signal, ephemeris, policy);
            boolean bandTaken =
                    !chosen.isEmpty() && chosen.get(chosen.size() - 1).band() == signal.band();
            if (reason == null && !bandTaken && chosen.size() < policy.bands()) {
                chosen.add(signal);
            } else {
                excluded.add(new Excluded(signal, reason == null ? Exclusion.NOT_SELECTED : reason));
            }
        }
        return chosen;
    }

    private static @Nullable Exclusion objection(
            Observation signal, @Nullable Ephemeris ephemeris, SignalPolicy policy) {
        Constellation constellation = signal.satellite().constellation();
        if (constellation == Constellation.SBAS
                || constellation == Constellation.NAVIC
                || (policy.published()
                        && (constellation == Constellation.QZSS
                                || signal.band() != Signals.firstBand(constellation)))) {
            return Exclusion.NOT_SELECTED;
        }
        if (!(signal.codeM() > MIN_CODE_M && signal.codeM() < MAX_CODE_M)) {
            return Exclusion.NO_CODE;
        }
        if (ephemeris == null) {
            return Exclusion.NO_EPHEMERIS;
        }
        if (!ephemeris.healthy()) {
            return Exclusion.UNHEALTHY;
        }
        if (Double.isNaN(ephemeris.frequencyHz(signal.band()))) {
            return Exclusion.NOT_SELECTED;
        }
        return signal.cn0DbHz() < policy.cn0MaskDbHz() ? Exclusion.WEAK_SIGNAL : null;
    }

    /** Each rank is worked out once, and carries its signal's place in the list through the sort. */
    private static List<Observation> bestFirst(List<Observation> signals) {
        long[] order = new long[signals.size()];
        for (int i = 0; i < order.length; i++) {
            order[i] = (long) rank(signals.get(i)) << Integer.SIZE | i;
        }
        Arrays.sort(order);
        List<Observation> sorted = new ArrayList<>(order.length);
        for (long place : order) {
            sorted.add(signals.get((int) place));
        }
        return sorted;
    }

    /** Satellite, then band, then tracking letter. What a preference lacks gives -1, which the mask sends last. */
    private static int rank(Observation observation) {
        boolean beidou = observation.satellite().constellation() == Constellation.BEIDOU;
        int band = (beidou ? BEIDOU_BAND_PREFERENCE : BAND_PREFERENCE)
                .indexOf(observation.signal().charAt(0));
        int tracking = TRACKING_PREFERENCE.indexOf(observation.signal().charAt(1));
        return observation.satellite().index() << 8 | (band & 15) << 4 | (tracking & 15);
    }
}
