package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.max;

import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.gnss.Satellite;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Caps the filter's states, and with them its stored size and its time. The clearest phases stay. */
final class StateBudget {
    /** Ambiguities and slant delays together. Their covariance takes 3 kB. */
    private static final int MAX_STATES = 52;

    /** A phase that has a state keeps it unless another is this much clearer. */
    private static final double INCUMBENCY = 3;

    /** A phase that cannot be fixed must be this much clearer. */
    private static final double UNFIXABLE = 6;

    private StateBudget() {}

    /** In their order. */
    static List<SingleDifference> choose(List<SingleDifference> all, StoredGaussian last, boolean slantDelays) {
        if (2 * all.size() <= MAX_STATES) {
            return all;
        }
        double[] ranks = new double[all.size()];
        int band = 0;
        for (int i = 0; i < ranks.length; i++) {
            SingleDifference one = all.get(i);
            band = i > 0 && all.get(i - 1).satellite().equals(one.satellite()) ? band + 1 : 0;
            // A third band adds less than another satellite's first.
            ranks[i] = one.noiseM2()
                    * max(1, band * band)
                    * (one.group() == SingleDifference.NO_GROUP ? UNFIXABLE : 1)
                    * (last.indexOf(one.key()) < 0 ? INCUMBENCY : 1);
        }
        BitSet satellites = new BitSet(Satellite.COUNT);
        BitSet kept = new BitSet();
        IntStream.range(0, ranks.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> ranks[i]))
                .forEach(i -> {
                    int satellite = all.get(i).satellite().index();
                    int delays = slantDelays ? satellites.cardinality() + (satellites.get(satellite) ? 0 : 1) : 0;
                    if (kept.cardinality() + 1 + delays <= MAX_STATES) {
                        kept.set(i);
                        satellites.set(satellite);
                    }
                });
        return kept.stream().mapToObj(all::get).toList();
    }
}
