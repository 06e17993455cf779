package io.fleetfix.positioning.estimation.code.weighting;

import static java.lang.Math.sqrt;

/**
 * Least squares with fault detection and exclusion (Akram and others, section 3.2): while the residuals fail a χ² test,
 * the largest, measured against its own spread, is left out. Ranges and range rates are tested apart.
 */
public record Raim(Specification specification) implements Weigher {
    /** The normal quantile of one false alarm in a thousand. */
    private static final double QUANTILE = 3.09;

    /** One spare measurement shows that there is a fault, but not where. */
    private static final double LEAST_FREEDOM = 1.5;

    @Override
    public Selection weigh(Problem problem) {
        double[] weights = problem.allWeights();
        problem.kinds().forEach(kind -> exclude(problem, kind, weights));
        return problem.selection(weights, specification);
    }

    /** Sets the weights of the faulty among these rows to zero. */
    static void exclude(Problem problem, int[] rows, double[] weights) {
        while (true) {
            double[] costs = problem.costs(problem.solve(weights));
            double[] redundancies = problem.redundancies(weights);
            double sum = 0;
            double freedom = 0;
            int worst = -1;
            for (int i : rows) {
                if (weights[i] > 0 && redundancies[i] > 1e-3) {
                    sum += weights[i] * costs[i];
                    freedom += redundancies[i];
                    worst = worst < 0
                                    || weights[i] * costs[i] / redundancies[i]
                                            > weights[worst] * costs[worst] / redundancies[worst]
                            ? i
                            : worst;
                }
            }
            if (freedom < LEAST_FREEDOM || sum <= chiSquareLimit(freedom)) {
                return;
            }
            weights[worst] = 0;
        }
    }

    /** Wilson and Hilferty's approximation: the cube root of χ² is nearly normal. */
    public static double chiSquareLimit(double freedom) {
        double variance = 2 / (9 * freedom);
        double root = 1 - variance + QUANTILE * sqrt(variance);
        return freedom * root * root * root;
    }
}
