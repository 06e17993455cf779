package io.fleetfix.positioning.estimation.integer;

import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.min;
import static java.lang.StrictMath.rint;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The mean of all integer candidates, each weighed by its likelihood: Teunissen's best integer equivariant estimator.
 * It is the floats where they say nothing of the integers, and the best integers where they leave no doubt.
 */
public final class IntegerMean {
    /** A candidate that costs this much more than the best has under a hundredth of its weight. */
    private static final double MARGIN = 10;

    private final Decorrelation problem;
    private final double[] trial;
    private final double[] conditionalErrors;
    private final double[] sum;
    private double total;
    private double bestCost;
    private int nodesLeft;

    private IntegerMean(Decorrelation problem, double maxCost, int nodes) {
        this.problem = problem;
        bestCost = maxCost;
        nodesLeft = nodes;
        trial = new double[problem.size];
        conditionalErrors = new double[problem.size];
        sum = new double[problem.size];
    }

    /**
     * Null if no integers are within the budget's cost, or too many are for its nodes.
     *
     * @throws ArithmeticException if the covariance is not positive definite
     */
    public static double @Nullable [] of(double[] cycles, double[][] covariance, IntegerLeastSquares.Budget budget) {
        IntegerMean mean = new IntegerMean(new Decorrelation(cycles, covariance), budget.maxCost(), budget.nodes());
        mean.descend(0, 0);
        if (mean.nodesLeft < 0 || mean.bestCost >= budget.maxCost()) {
            return null;
        }
        Arrays.setAll(mean.sum, i -> mean.sum[i] / mean.total);
        return mean.problem.original(mean.sum);
    }

    private void descend(int level, double costSoFar) {
        if (level == problem.size) {
            add(costSoFar);
            return;
        }
        double centre = problem.centre(level, conditionalErrors);
        trial[level] = rint(centre);
        for (double stride = centre > trial[level] ? 1 : -1; --nodesLeft >= 0; stride = -stride - Math.signum(stride)) {
            conditionalErrors[level] = centre - trial[level];
            double cost = costSoFar + conditionalErrors[level] * conditionalErrors[level] / problem.variances[level];
            if (!(cost < bestCost + MARGIN)) {
                return;
            }
            descend(level + 1, cost);
            trial[level] += stride;
        }
    }

    private void add(double cost) {
        double weight = exp(-cost / 2);
        for (int i = 0; i < sum.length; i++) {
            sum[i] += weight * trial[i];
        }
        total += weight;
        bestCost = min(bestCost, cost);
    }
}
