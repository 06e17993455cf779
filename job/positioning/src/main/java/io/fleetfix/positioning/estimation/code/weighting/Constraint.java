package io.fleetfix.positioning.estimation.code.weighting;

import java.util.Arrays;

/** The diagonal information constraint of one problem: G·b ≥ d (dissertation, equation 5.5). It is work space. */
public final class Constraint {
    private static final double TOLERANCE = 1e-7;

    /** G: what each measurement adds to each constrained state. Its rows may be longer than the measurements. */
    public final double[][] gains = new double[Problem.CONSTRAINED][0];

    /** d: what the prior lacks. */
    public final double[] needed = new double[Problem.CONSTRAINED];

    private int count;

    Constraint of(Problem problem, Specification specification) {
        count = problem.rows().count();
        for (int state = 0; state < Problem.CONSTRAINED; state++) {
            gains[state] = gains[state].length < count ? new double[2 * count] : gains[state];
            Arrays.fill(gains[state], 0, count, 0);
            needed[state] = specification.information(state) - problem.priorInformation(state);
        }
        problem.rows().gains(gains);
        return this;
    }

    /** What all measurements together give. */
    public double available(int state) {
        return Arrays.stream(gains[state], 0, count).sum();
    }

    double supplied(int state, double[] weights) {
        double sum = 0;
        for (int i = 0; i < weights.length; i++) {
            sum += gains[state][i] * weights[i];
        }
        return sum;
    }

    /** The information that these weights leave missing, summed over the states; 0 if the constraint is met. */
    public double shortfall(double[] weights) {
        double missing = 0;
        for (int state = 0; state < Problem.CONSTRAINED; state++) {
            double lack = needed[state] <= 0 ? 0 : needed[state] - supplied(state, weights);
            missing += lack > TOLERANCE ? lack : 0;
        }
        return missing;
    }
}
