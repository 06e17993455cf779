package io.fleetfix.positioning.estimation.state;

import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import java.util.Arrays;

/**
 * Stored states in half the space. The covariance is kept as its Cholesky factor in single precision: unlike a rounded
 * covariance, that stays positive definite, and keeps a millimetre's difference between two states that are metres off.
 *
 * @param root the lower triangle, row by row
 */
public record CompactGaussian(int[] keys, double[] mean, float[] root) {
    public static final CompactGaussian NONE = new CompactGaussian(new int[0], new double[0], new float[0]);

    /** A conditional variance that rounding has taken below this is raised to it. */
    private static final double LEAST_VARIANCE = 1e-12;

    /** How long states have been idle is not kept. */
    public static CompactGaussian of(StoredGaussian states) {
        double[] factor = states.covariance().clone();
        float[] root = new float[factor.length];
        for (int i = 0, row = 0; i < states.keys().length; row += ++i) {
            for (int j = 0, other = 0; j <= i; other += ++j) {
                double left = factor[row + j] - dot(factor, row, other, j);
                factor[row + j] = j < i ? left / factor[other + j] : sqrt(max(LEAST_VARIANCE, left));
                root[row + j] = (float) factor[row + j];
            }
        }
        return new CompactGaussian(states.keys(), states.mean(), root);
    }

    public StoredGaussian expanded() {
        double[] factor = new double[root.length];
        Arrays.setAll(factor, i -> root[i]);
        double[] covariance = new double[root.length];
        for (int i = 0, row = 0; i < keys.length; row += ++i) {
            for (int j = 0, other = 0; j <= i; other += ++j) {
                covariance[row + j] = dot(factor, row, other, j + 1);
            }
        }
        return new StoredGaussian(keys, new float[keys.length], mean, covariance);
    }

    /** Four sums at once, because each addition must otherwise wait for the last. */
    private static double dot(double[] values, int first, int second, int count) {
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        int k = 0;
        for (; k + 3 < count; k += 4) {
            a += values[first + k] * values[second + k];
            b += values[first + k + 1] * values[second + k + 1];
            c += values[first + k + 2] * values[second + k + 2];
            d += values[first + k + 3] * values[second + k + 3];
        }
        for (; k < count; k++) {
            a += values[first + k] * values[second + k];
        }
        return (a + b) + (c + d);
    }
}
