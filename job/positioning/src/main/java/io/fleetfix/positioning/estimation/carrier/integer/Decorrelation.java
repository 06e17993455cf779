package io.fleetfix.positioning.estimation.carrier.integer;

import static java.lang.Math.max;
import static java.lang.Math.rint;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;

/**
 * Float ambiguities after the integer transformation of the LAMBDA method (Teunissen 1995), which keeps the lattice and
 * makes the search short. The covariance is held as L·D·Lᵀ: D[i] is the variance of the i-th, given those before it.
 */
public final class Decorrelation {
    /** A swap must gain this much, which bounds the number of swaps. */
    private static final double LEAST_GAIN = 0.99;

    private static final int SWAPS_PER_ENTRY = 20;

    final int size;
    final double[] floats;
    final double[][] lower;
    final double[] variances;

    /** The i-th row is what one unit of the i-th transformed ambiguity adds to the original ones. */
    private final double[][] basis;

    private final double[] whole;

    /** @throws ArithmeticException if the covariance is not positive definite */
    public Decorrelation(double[] cycles, double[][] covariance) {
        size = cycles.length;
        floats = new double[size];
        whole = new double[size];
        lower = new double[size][size];
        variances = new double[size];
        basis = new double[size][size];
        int[] order = factorise(covariance);
        for (int i = 0; i < size; i++) {
            whole[i] = rint(cycles[i]);
            floats[i] = cycles[order[i]] - rint(cycles[order[i]]);
            basis[i][order[i]] = 1;
        }
        reduce();
    }

    /** One transformed float, given how far those before it are from their integers. */
    double centre(int level, double[] conditionalErrors) {
        double centre = floats[level];
        for (int j = 0; j < level; j++) {
            centre -= lower[level][j] * conditionalErrors[j];
        }
        return centre;
    }

    /** Transformed integers, as the original ambiguities. */
    double[] original(double[] transformed) {
        double[] cycles = whole.clone();
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                cycles[j] += transformed[i] * basis[i][j];
            }
        }
        return cycles;
    }

    /** What one unit of each transformed ambiguity adds to a vector, given what one of each original ambiguity adds. */
    Vector3[] transformed(Vector3[] effects) {
        Vector3[] sums = new Vector3[size];
        for (int i = 0; i < size; i++) {
            sums[i] = Vector3.ZERO;
            for (int j = 0; j < size; j++) {
                sums[i] = basis[i][j] == 0 ? sums[i] : sums[i].plus(effects[j].times(basis[i][j]));
            }
        }
        return sums;
    }

    /** Takes the best-known ambiguity next each time, which spares most of the later swaps. Returns that order. */
    private int[] factorise(double[][] covariance) {
        int[] order = new int[size];
        double[] left = new double[size];
        Arrays.setAll(order, i -> i);
        Arrays.setAll(left, i -> covariance[i][i]);
        for (int k = 0; k < size; k++) {
            int best = k;
            for (int i = k + 1; i < size; i++) {
                best = left[order[i]] < left[order[best]] ? i : best;
            }
            int chosen = order[best];
            order[best] = order[k];
            order[k] = chosen;
            swapRows(lower, k, best);
            variances[k] = left[chosen];
            if (!(variances[k] > 0)) {
                throw new ArithmeticException("the ambiguities' covariance is not positive definite");
            }
            for (int i = k + 1; i < size; i++) {
                double sum = covariance[order[i]][chosen];
                for (int j = 0; j < k; j++) {
                    sum -= lower[i][j] * lower[k][j] * variances[j];
                }
                lower[i][k] = sum / variances[k];
                left[order[i]] -= sum * lower[i][k];
            }
        }
        return order;
    }

    private void reduce() {
        int swaps = SWAPS_PER_ENTRY * size * size;
        for (int k = 0; k < size - 1 && swaps > 0; ) {
            subtract(k + 1, k);
            double swapped = variances[k + 1] + lower[k + 1][k] * lower[k + 1][k] * variances[k];
            // Reducing the rest of the row shortens no search, but keeps its numbers from growing until they lose
            // digits.
            for (int j = k - 1; j >= 0; j--) {
                subtract(k + 1, j);
            }
            if (swapped < LEAST_GAIN * variances[k]) {
                swap(k, swapped);
                swaps--;
                k = max(0, k - 1);
            } else {
                k++;
            }
        }
    }

    /** Takes from the i-th ambiguity the whole multiple of an earlier one that leaves them least correlated. */
    private void subtract(int i, int earlier) {
        double multiple = rint(lower[i][earlier]);
        if (multiple == 0) {
            return;
        }
        for (int j = 0; j < earlier; j++) {
            lower[i][j] -= multiple * lower[earlier][j];
        }
        lower[i][earlier] -= multiple;
        floats[i] -= multiple * floats[earlier];
        for (int j = 0; j < size; j++) {
            basis[earlier][j] += multiple * basis[i][j];
        }
    }

    /** Exchanges the k-th ambiguity with the next, whose variance in the k-th place is given. */
    private void swap(int k, double variance) {
        double before = lower[k + 1][k];
        double after = before * variances[k] / variance;
        variances[k + 1] *= variances[k] / variance;
        variances[k] = variance;
        swapRows(lower, k, k + 1);
        swapRows(basis, k, k + 1);
        lower[k][k] = 0;
        lower[k + 1][k] = after;
        for (int i = k + 2; i < size; i++) {
            double first = lower[i][k];
            double second = lower[i][k + 1];
            lower[i][k] = first * after + second * (1 - before * after);
            lower[i][k + 1] = first - second * before;
        }
        double moved = floats[k];
        floats[k] = floats[k + 1];
        floats[k + 1] = moved;
    }

    private static void swapRows(double[][] rows, int a, int b) {
        double[] moved = rows[a];
        rows[a] = rows[b];
        rows[b] = moved;
    }
}
