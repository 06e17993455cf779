package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.estimation.code.lp.Covering;
import io.fleetfix.positioning.gnss.Satellite;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Chooses the phases of a partial fix. No rule looks at the integers' residuals: some subset always fits by chance. */
public enum PhaseSelection {
    /**
     * RAPS: the least risky set that still meets a specification. The specification asks for a share of all phases'
     * information on each axis of the position, and for that share of their number, which is what checks the integers.
     */
    RAPS {
        @Override
        List<Ambiguity> choose(List<Ambiguity> all, double share) {
            int count = all.size();
            double[] risks = new double[count];
            double[][] gains = new double[4][count];
            for (int i = 0; i < count; i++) {
                Ambiguity one = all.get(i);
                risks[i] = one.risk() * one.noiseM2();
                for (int axis = 0; axis < 3; axis++) {
                    gains[axis][i] =
                            one.sightNed().component(axis) * one.sightNed().component(axis) / one.noiseM2();
                }
                gains[3][i] = 1;
            }
            normalise(risks);
            Arrays.stream(gains).forEach(PhaseSelection::normalise);
            double[] required = {share, share, share, share};
            double[] weights = new Covering(risks, new double[count], gains, required, new double[4], 1)
                    .solve()
                    .weights();
            return IntStream.range(0, count)
                    .filter(i -> weights[i] >= 0.5)
                    .mapToObj(all::get)
                    .toList();
        }
    },

    /** Drops the satellite with the noisiest phase, again and again. */
    NOISIEST {
        @Override
        List<Ambiguity> choose(List<Ambiguity> all, double share) {
            List<Ambiguity> kept = new ArrayList<>(all);
            while (kept.size() > share * all.size()) {
                Satellite noisiest = Collections.max(kept, Comparator.comparingDouble(Ambiguity::noiseM2))
                        .satellite();
                kept.removeIf(one -> one.satellite().equals(noisiest));
            }
            return kept;
        }
    };

    /** About this share of the phases, in their order. */
    abstract List<Ambiguity> choose(List<Ambiguity> all, double share);

    private static void normalise(double[] values) {
        double sum = Arrays.stream(values).sum();
        Arrays.setAll(values, i -> values[i] / sum);
    }
}
