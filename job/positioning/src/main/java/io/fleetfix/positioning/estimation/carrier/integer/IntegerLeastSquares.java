package io.fleetfix.positioning.estimation.carrier.integer;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;

import org.jspecify.annotations.Nullable;

/** Finds the integers nearest to float ambiguities in the metric of their covariance, by a depth-first search in a shrinking ellipsoid. */
public final class IntegerLeastSquares extends EllipsoidSearch {
    private final double margin;
    private final double[] best;
    private double bestCost = Double.POSITIVE_INFINITY;
    private double secondCost;

    /**
     * The best integers. A cost is the squared distance (â − a)ᵀ·Q⁻¹·(â − a).
     *
     * @param secondCost no other integers cost less than this
     * @param successRate how often rounding one after the other would be right; the search is right more often still
     * @param spread √det(2πQ): the share of all possible floats that lie about as near to some integers as the model expects
     */
    public record Candidate(double[] cycles, double cost, double secondCost, double successRate, double spread) {
        /** A fit that is worse than the model expects shows that the errors' variances are this many times as large. */
        public double varianceFactor() {
            return max(1, cost / cycles.length);
        }
    }

    /**
     * How far to search.
     *
     * @param maxCost integers that cost more are of no interest
     * @param margin nor is a second best that costs this much more than the best
     */
    public record Budget(int nodes, double maxCost, double margin) {}

    private IntegerLeastSquares(Decorrelation problem, Budget budget) {
        super(problem, budget.nodes());
        margin = budget.margin();
        secondCost = budget.maxCost() + margin;
        best = new double[problem.size];
    }

    /**
     * Null if no integers are within the budget's cost, or its nodes ran out before the best were proven.
     */
    public static @Nullable Candidate solve(Decorrelation problem, Budget budget) {
        IntegerLeastSquares search = new IntegerLeastSquares(problem, budget);
        if (!search.run() || search.bestCost > budget.maxCost()) {
            return null;
        }
        double successRate = 1;
        double spread = 1;
        for (double variance : problem.variances) {
            successRate *= 1 - roundingFailure(variance);
            spread *= sqrt(2 * Math.PI * variance);
        }
        return new Candidate(problem.original(search.best), search.bestCost, search.secondCost, successRate, spread);
    }

    /** How often a normal error of this variance exceeds half a cycle: erfc, by Abramowitz and Stegun's 7.1.25. */
    static double roundingFailure(double variance) {
        double x2 = 1 / (8 * variance);
        double t = 1 / (1 + 0.47047 * sqrt(x2));
        return x2 > 30 ? 0 : t * (0.3480242 + t * (-0.0958798 + t * 0.7478556)) * exp(-x2);
    }

    @Override
    double costLimit() {
        return secondCost;
    }

    @Override
    void visit(double cost) {
        if (cost < bestCost) {
            secondCost = min(secondCost, min(bestCost, cost + margin));
            bestCost = cost;
            System.arraycopy(trial, 0, best, 0, best.length);
        } else {
            secondCost = cost;
        }
    }
}
