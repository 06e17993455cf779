package io.fleetfix.positioning.estimation.kalman;

import static java.lang.StrictMath.max;
import static java.lang.StrictMath.min;
import static java.lang.StrictMath.sqrt;

/**
 * Cholesky's factor L of a lower triangle that is packed row by row, and the way back. Both run at every epoch, so they
 * take four rows at once: each entry of another row is then loaded once for four sums, which do not wait for each other.
 * In the last block, the last row stands in for those that are missing.
 */
final class PackedCholesky {
    /** A conditional variance that rounding has taken below this is raised to it. */
    private static final double LEAST_VARIANCE = 1e-12;

    private static final int BLOCK = 4;

    private PackedCholesky() {}

    /** Replaces a covariance by its factor. */
    static void factorise(double[] packed, int size) {
        double[] sums = new double[BLOCK];
        double[] reciprocals = new double[size];
        for (int first = 0; first < size; first += BLOCK) {
            int end = min(size, first + BLOCK);
            for (int j = 0; j < end; j++) {
                products(packed, first, end, j, j, sums);
                for (int i = max(first, j); i < end; i++) {
                    int at = start(i) + j;
                    double left = packed[at] - sums[i - first];
                    if (i == j) {
                        packed[at] = sqrt(max(LEAST_VARIANCE, left));
                        reciprocals[j] = 1 / packed[at];
                    } else {
                        packed[at] = left * reciprocals[j];
                    }
                }
            }
        }
    }

    /** L·Lᵀ. */
    static double[] product(double[] factor, int size) {
        double[] covariance = new double[factor.length];
        double[] sums = new double[BLOCK];
        for (int first = 0; first < size; first += BLOCK) {
            int end = min(size, first + BLOCK);
            for (int j = 0; j < end; j++) {
                products(factor, first, end, j, j + 1, sums);
                for (int i = max(first, j); i < end; i++) {
                    covariance[start(i) + j] = sums[i - first];
                }
            }
        }
        return covariance;
    }

    /** Of one row with each of a block's, over their first entries. The sums of rows above it mean nothing. */
    private static void products(double[] packed, int first, int end, int row, int count, double[] sums) {
        int other = start(row);
        int rowA = start(first);
        int rowB = start(min(first + 1, end - 1));
        int rowC = start(min(first + 2, end - 1));
        int rowD = start(end - 1);
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        for (int k = 0; k < count; k++) {
            double value = packed[other + k];
            a += value * packed[rowA + k];
            b += value * packed[rowB + k];
            c += value * packed[rowC + k];
            d += value * packed[rowD + k];
        }
        sums[0] = a;
        sums[1] = b;
        sums[2] = c;
        sums[3] = d;
    }

    private static int start(int row) {
        return row * (row + 1) / 2;
    }
}
