package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;

import io.fleetfix.positioning.estimation.code.lp.Covering;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Chooses the phases of a partial fix by RAPS: the least risky set that still meets a specification. That asks for a share
 * of all phases' information on each axis of the position, and for that share of their number, which is what checks the
 * integers. It never looks at the integers' residuals: some subset always fits by chance.
 */
final class PhaseSelection {
    private PhaseSelection() {}

    /** About this share of the phases, in their order. */
    static List<Ambiguity> choose(List<Ambiguity> all, double share) {
        int count = all.size();
        double[] risks = new double[count];
        double[][] gains = new double[4][count];
        for (int i = 0; i < count; i++) {
            Ambiguity one = all.get(i);
            risks[i] = one.risk() * one.noiseM2();
            for (int axis = 0; axis < 3; axis++) {
                gains[axis][i] = square(one.sightNed().component(axis)) / one.noiseM2();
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

    private static void normalise(double[] values) {
        double sum = Arrays.stream(values).sum();
        Arrays.setAll(values, i -> values[i] / sum);
    }
}
