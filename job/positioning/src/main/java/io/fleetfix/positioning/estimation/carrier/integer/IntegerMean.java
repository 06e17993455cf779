package io.fleetfix.positioning.estimation.carrier.integer;

import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.min;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The mean of all integer candidates, each weighed by its likelihood: Teunissen's best integer equivariant estimator.
 * It is the floats where they say nothing of the integers, and the best integers where they leave no doubt.
 */
public final class IntegerMean extends EllipsoidSearch {
    /** A candidate that costs this much more than the best has under a hundredth of its weight. */
    private static final double MARGIN = 10;

    private final double[] sum;
    private double total;
    private double bestCost;

    private IntegerMean(Decorrelation problem, double maxCost, int nodes) {
        super(problem, nodes);
        bestCost = maxCost;
        sum = new double[problem.size];
    }

    /**
     * Null if no integers are within the budget's cost, or too many are for its nodes.
     *
     * @throws ArithmeticException if the covariance is not positive definite
     */
    public static double @Nullable [] of(double[] cycles, double[][] covariance, IntegerLeastSquares.Budget budget) {
        IntegerMean mean = new IntegerMean(new Decorrelation(cycles, covariance), budget.maxCost(), budget.nodes());
        if (!mean.run() || mean.bestCost >= budget.maxCost()) {
            return null;
        }
        Arrays.setAll(mean.sum, i -> mean.sum[i] / mean.total);
        return mean.problem.original(mean.sum);
    }

    @Override
    double costLimit() {
        return bestCost + MARGIN;
    }

    @Override
    void visit(double cost) {
        double weight = exp(-cost / 2);
        for (int i = 0; i < sum.length; i++) {
            sum[i] += weight * trial[i];
        }
        total += weight;
        bestCost = min(bestCost, cost);
    }
}
