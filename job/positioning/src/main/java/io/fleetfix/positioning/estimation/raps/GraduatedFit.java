package io.fleetfix.positioning.estimation.raps;

import io.fleetfix.positioning.estimation.linear.Rows;
import io.fleetfix.positioning.estimation.weighting.Problem;

/**
 * A robust fit by graduated non-convexity. The Geman-McClure kernel starts so wide that it is nearly least squares,
 * and narrows step by step, so the fit follows the largest consistent group of measurements and not the prior.
 */
public final class GraduatedFit {
    private static final double[] SCALES = {8, 4, 2, 1.4, 1, 1, 1};
    private static final double FIRST_SCALE = 16;
    /** At the last scale, a residual of this many sigmas has a quarter of its weight. */
    private static final double WIDTH_SIGMAS = 2;

    /** Below this a weight adds no information worth having, only the pull of a wild residual. */
    private static final double LEAST_WEIGHT = 0.03;

    private GraduatedFit() {}

    /** The weights, and the change of state that they give. */
    public record Fit(double[] weights, double[] change) {}

    public static Fit of(Problem problem) {
        Rows rows = problem.rows();
        // Against the prior, only so that a millisecond slip does not wreck the first fit.
        double[] weights = problem.innovations();
        for (int i = 0; i < weights.length; i++) {
            weights[i] = kernel(weights[i] * weights[i], FIRST_SCALE);
        }
        double[] change = problem.solve(weights);
        for (int round = 0; round < SCALES.length; round++) {
            double[] left = problem.residualsAfter(change);
            double least = round + 1 < SCALES.length ? 0 : LEAST_WEIGHT;
            for (int i = 0; i < weights.length; i++) {
                double skew = rows.skew(i);
                double judged = skew == 1 ? left[i] : left[i] * (left[i] > 0 ? skew : 1 / skew);
                double weight = kernel(judged * judged * rows.precision(i), SCALES[round]);
                weights[i] = weight < least ? 0 : weight;
            }
            change = problem.adjust(weights, change, left);
        }
        return new Fit(weights, change);
    }

    /** 1 / (1 + (z / width)²)², from the square of the normalised residual z. */
    private static double kernel(double zSquared, double scale) {
        double widthSquared = WIDTH_SIGMAS * scale * WIDTH_SIGMAS * scale;
        double root = widthSquared / (widthSquared + zSquared);
        return root * root;
    }
}
