package io.fleetfix.positioning.estimation.code.weighting;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.code.lp.Covering;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The global optimum of binary DiagRAPS (dissertation, section 6.4.2), by branch and bound over the measurements.
 *
 * <p>With the state minimised out, the risk of a selection is the sum of its squared innovations, taken one after the
 * other, so it only grows as measurements are added. A node knows what each open measurement would add next. Any
 * completion costs at least the largest of these that it takes, and has at least the slack left by all cheaper ones.
 *
 * @param nodeBudget at this many nodes the search ends, and the selection states its gap
 */
public record GlobalRaps(RapsOptions terms, int nodeBudget) implements Weigher {
    private static final double ROUNDING = 1e-9;

    @Override
    public Selection weigh(Problem problem) {
        GraduatedFit.Fit start = terms.start(problem, true);
        Selection local = new DiagRaps(terms, true).weigh(problem, start);
        if (Arrays.equals(local.weights(), start.weights()) && local.penalty() == 0) {
            return local.withGap(0);
        }
        Constraint constraint = problem.constraint(terms.specification());
        Search search =
                new Search(terms.program(constraint, start.weights(), new double[start.weights().length]), local);
        search.run(problem, start.weights());
        double[] change = problem.solve(search.best);
        return new Selection(
                        search.best,
                        change,
                        problem.risk(search.best, change),
                        search.program.at(search.best).cost(),
                        constraint.shortfall(search.best))
                .withGap(max(0, search.bestCost - search.leastUnexplored));
    }

    private final class Search {
        private final Covering program;
        private double[] taken;
        private double[] best;
        private double bestCost;
        private double leastUnexplored = Double.POSITIVE_INFINITY;
        private int nodes;

        /** The open measurements, largest gain first. A node at depth d has decided the first d. */
        private int[] open = {};

        private double[] added = {};
        private long[] order = {};

        Search(Covering program, Selection local) {
            this.program = program;
            best = local.weights();
            taken = best;
            bestCost = local.risk() + local.penalty();
        }

        void run(Problem problem, double[] floors) {
            int[] all = IntStream.range(0, program.required().length).toArray();
            open = IntStream.range(0, floors.length)
                    .filter(i -> floors[i] == 0 && program.touches(all, i))
                    .boxed()
                    .sorted(Comparator.comparingDouble(i -> -Arrays.stream(all)
                            .mapToDouble(j -> program.gains()[j][i] / max(ROUNDING, abs(program.required()[j])))
                            .sum()))
                    .mapToInt(i -> i)
                    .toArray();
            added = new double[open.length];
            order = new long[open.length];
            taken = floors.clone();
            double[] change = problem.solve(floors);
            double[] left = problem.residualsAfter(change);
            double[] innovations = Arrays.stream(open).mapToDouble(i -> left[i]).toArray();
            double[] lacking = Arrays.stream(all)
                    .mapToDouble(j -> program.required()[j] - program.supplied(j, floors))
                    .toArray();
            explore(0, problem.innovationCovariance(floors, open), innovations, problem.risk(floors, change), lacking);
        }

        private void explore(int depth, double[][] covariance, double[] innovations, double risk, double[] lacking) {
            double cost = risk + program.penalty(lacking);
            if (cost < bestCost - ROUNDING) {
                bestCost = cost;
                best = taken.clone();
            }
            double bound = risk + leastFurther(depth, covariance, innovations, lacking, bestCost - risk);
            if (bound >= bestCost - ROUNDING || depth == open.length) {
                return;
            }
            if (nodes++ >= nodeBudget) {
                leastUnexplored = min(leastUnexplored, bound);
                return;
            }
            double more = innovations[depth] * innovations[depth] / covariance[depth][depth];
            if (risk + more < bestCost) {
                double[] lackingAfter = lacking.clone();
                program.supply(open[depth], lackingAfter);
                double[] innovationsAfter = innovations.clone();
                taken[open[depth]] = 1;
                explore(
                        depth + 1,
                        conditioned(depth, covariance, innovationsAfter),
                        innovationsAfter,
                        risk + more,
                        lackingAfter);
                taken[open[depth]] = 0;
            }
            explore(depth + 1, covariance, innovations, risk, lacking);
        }

        /** The bound of the class's comment. The sort key is the cost's leading bits, rounded down, and the place. */
        private double leastFurther(
                int depth, double[][] covariance, double[] innovations, double[] lacking, double room) {
            int count = 0;
            for (int k = depth; k < open.length; k++) {
                added[k] = innovations[k] * innovations[k] / covariance[k][k];
                if (added[k] < room) {
                    order[count++] = (Double.doubleToLongBits(added[k]) & ~0xFFFFL) | k;
                }
            }
            Arrays.sort(order, 0, count);
            double[] left = lacking.clone();
            double least = program.penalty(left);
            for (int n = 0; n < count; n++) {
                program.supply(open[(int) (order[n] & 0xFFFF)], left);
                least = min(least, Double.longBitsToDouble(order[n] & ~0xFFFFL) + program.penalty(left));
            }
            return least;
        }

        /** The Kalman update by one measurement, applied to the later ones' innovations and their upper triangle. */
        private double[][] conditioned(int by, double[][] covariance, double[] innovations) {
            double[] pivotRow = covariance[by];
            double[][] after = new double[open.length][];
            for (int a = by + 1; a < open.length; a++) {
                double gain = pivotRow[a] / pivotRow[by];
                innovations[a] -= gain * innovations[by];
                after[a] = covariance[a].clone();
                for (int b = a; b < open.length; b++) {
                    after[a][b] -= gain * pivotRow[b];
                }
            }
            return after;
        }
    }
}
