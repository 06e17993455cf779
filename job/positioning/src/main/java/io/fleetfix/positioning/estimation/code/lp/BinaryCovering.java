package io.fleetfix.positioning.estimation.code.lp;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves a {@link Covering} for weights of 0 or 1, by branch and bound. Each node goes on from its parent's simplex
 * tableau. Rows that share no measurement, as position and velocity do, are solved apart.
 */
public final class BinaryCovering {
    /** Real programs take some hundreds. At this many the best selection so far is taken. */
    private static final int MAX_NODES = 20_000;

    private static final double WHOLE = 1e-9;

    private final Covering program;
    private double[] best;
    private double bestCost;
    private int nodes;

    private BinaryCovering(Covering program, double[] known) {
        this.program = program;
        best = known;
        bestCost = program.at(known).cost();
    }

    /** The best selection. {@code known} is a feasible one to beat, if there is one. */
    public static Covering.Answer solve(Covering program, double @Nullable [] known) {
        double[] weights = program.floors().clone();
        for (int[] rows : program.independentRows()) {
            int[] columns = IntStream.range(0, weights.length)
                    .filter(i -> program.touches(rows, i))
                    .toArray();
            Covering part = program.part(rows, columns);
            BinaryCovering search = new BinaryCovering(
                    part,
                    Arrays.stream(columns)
                            .mapToDouble(i -> known == null ? 1 : known[i])
                            .toArray());
            search.explore(new DualSimplex(part));
            for (int k = 0; k < columns.length; k++) {
                weights[columns[k]] = search.best[k];
            }
        }
        return program.at(weights);
    }

    private void explore(DualSimplex node) {
        double[] values = nodes++ < MAX_NODES ? node.solve(program.maxPivots()) : null;
        double bound = values == null ? Double.POSITIVE_INFINITY : program.costOf(values);
        if (values == null || bound >= bestCost - WHOLE) {
            return;
        }
        // The split measurement with the most at stake decides the most.
        int split = -1;
        for (int i = 0; i < best.length; i++) {
            if (values[i] > WHOLE
                    && values[i] < 1 - WHOLE
                    && (split < 0 || program.costs()[i] > program.costs()[split])) {
                split = i;
            }
        }
        if (split < 0) {
            best = Arrays.stream(values, 0, best.length).map(Math::rint).toArray();
            bestCost = bound;
            return;
        }
        node.freezeDearerThan(bestCost - bound, best.length);
        explore(new DualSimplex(node).fix(split, 1));
        explore(node.fix(split, 0));
    }
}
