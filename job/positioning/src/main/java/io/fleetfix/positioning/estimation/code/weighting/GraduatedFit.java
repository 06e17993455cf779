package io.fleetfix.positioning.estimation.code.weighting;

import static java.lang.Math.abs;

import io.fleetfix.positioning.estimation.kalman.Rows;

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
        double[] ifLonger = new double[weights.length];
        double[] ifShorter = new double[weights.length];
        for (int i = 0; i < weights.length; i++) {
            weights[i] = kernel(weights[i] * weights[i], FIRST_SCALE);
            ifLonger[i] = rows.precision(i) * (rows.skew(i) * rows.skew(i));
            ifShorter[i] = rows.precision(i) / (rows.skew(i) * rows.skew(i));
        }
        double[] change = problem.solve(weights);
        for (int round = 0; round < SCALES.length; round++) {
            double[] left = problem.residualsAfter(change);
            for (int i = 0; i < weights.length; i++) {
                // One of these two is zero. A residual's sign is a coin toss, and a branch on it is slow.
                double longer = (left[i] + abs(left[i])) / 2;
                double shorter = left[i] - longer;
                weights[i] = kernel(longer * longer * ifLonger[i] + shorter * shorter * ifShorter[i], SCALES[round]);
            }
            for (int i = 0; round == SCALES.length - 1 && i < weights.length; i++) {
                weights[i] = weights[i] < LEAST_WEIGHT ? 0 : weights[i];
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
