package io.fleetfix.positioning.estimation.kalman;

import static java.lang.Math.max;
import static java.lang.Math.sqrt;

/**
 * Stored states in a quarter of the space. The covariance is kept as its Cholesky factor: unlike a rounded covariance,
 * that stays positive definite, and keeps a millimetre's difference between two states that are metres off. Most of the
 * factor's entries are millimetres or less, so as whole numbers of a few micrometres they take a byte or two.
 *
 * @param diagonal of the factor. A little process noise changes it by less than a unit, so it is not counted in them
 * @param below the rest of its lower triangle, row by row, in units
 */
public record CompactGaussian(int[] keys, double[] mean, float[] diagonal, double unit, int[] below) {
    public static final CompactGaussian NONE =
            new CompactGaussian(new int[0], new double[0], new float[0], 1, new int[0]);

    /** Four micrometres, for states in metres. That is as fine as single precision is at 30 m. */
    private static final double LEAST_UNIT = 0x1p-18;

    /** No entry exceeds its state's sigma, so with this many units in the largest sigma, each fits an int. */
    private static final double MOST_UNITS = 0x1p30;

    /** How long states have been idle is not kept. */
    public static CompactGaussian of(StoredGaussian states) {
        int size = states.keys().length;
        double[] factor = states.covariance().clone();
        double largest = 0;
        for (int i = 0, row = 0; i < size; row += ++i) {
            largest = max(largest, factor[row + i]);
        }
        double unit = max(LEAST_UNIT, sqrt(largest) / MOST_UNITS);
        float[] diagonal = new float[size];
        int[] below = new int[factor.length - size];
        PackedCholesky.factorise(factor, size);
        double perUnit = 1 / unit;
        for (int i = 0, row = 0; i < size; row += ++i) {
            for (int j = 0; j < i; j++) {
                below[row - i + j] = (int) Math.rint(factor[row + j] * perUnit);
            }
            diagonal[i] = (float) factor[row + i];
        }
        return new CompactGaussian(states.keys(), states.mean(), diagonal, unit, below);
    }

    public StoredGaussian expanded() {
        int size = keys.length;
        double[] factor = new double[below.length + size];
        for (int i = 0, row = 0; i < size; row += ++i) {
            for (int j = 0; j < i; j++) {
                factor[row + j] = below[row - i + j] * unit;
            }
            factor[row + i] = diagonal[i];
        }
        return new StoredGaussian(keys, new float[size], mean, PackedCholesky.product(factor, size));
    }
}
