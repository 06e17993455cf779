package io.fleetfix.positioning.estimation.kalman;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.ejml.data.DMatrixRMaj;

/**
 * One update's measurements, as sparse rows over the state. Rows that touch the same states are kept together, so that
 * their sums stay in registers. This is work space: it is cleared and filled again for each epoch.
 */
public final class Rows {
    private static final int FIRST_CAPACITY = 64;

    private final List<RowGroup> groups = new ArrayList<>();
    private int groupCount;
    private int count;
    private int[] groupOf = new int[FIRST_CAPACITY];
    private int[] placeInGroup = new int[FIRST_CAPACITY];
    private double[] residuals = new double[FIRST_CAPACITY];
    private double[] precisions = new double[FIRST_CAPACITY];
    private double[] skews = new double[FIRST_CAPACITY];
    private final BitSet weak = new BitSet();
    private double[] scales = new double[FIRST_CAPACITY];

    public int count() {
        return count;
    }

    /** Keeps only this many rows, the first ones. */
    public void truncate(int kept) {
        while (count > kept) {
            groups.get(groupOf[--count]).dropLast();
        }
        weak.clear(kept, Integer.MAX_VALUE);
        groupCount = kept == 0 ? 0 : groupCount;
    }

    /**
     * Adds a measurement of {@code values} · x[{@code columns}]. Both arrays are copied; values beyond the number of
     * columns are ignored.
     *
     * @param residual the measurement less its prediction at the prior
     * @param skew how much harder a positive residual is judged than a negative one; 1 for alike
     * @return the row's number
     */
    public int add(int[] columns, double[] values, double residual, double variance, double skew) {
        if (count == residuals.length) {
            grow();
        }
        groupOf[count] = groupFor(columns);
        placeInGroup[count] = groups.get(groupOf[count]).add(count, values, residual);
        residuals[count] = residual;
        precisions[count] = 1 / variance;
        skews[count] = skew;
        return count++;
    }

    public double residual(int row) {
        return residuals[row];
    }

    /** The inverse of the row's variance. */
    public double precision(int row) {
        return precisions[row];
    }

    /** Whether its signal is so weak that it may well be a reflection. */
    public boolean isWeak(int row) {
        return weak.get(row);
    }

    public void markWeak(int row, boolean isWeak) {
        weak.set(row, isWeak);
    }

    public double skew(int row) {
        return skews[row];
    }

    /** The number of states that the row touches. */
    public int width(int row) {
        return groups.get(groupOf[row]).width();
    }

    public int column(int row, int k) {
        return groups.get(groupOf[row]).column(k);
    }

    public double value(int row, int k) {
        return groups.get(groupOf[row]).value(placeInGroup[row], k);
    }

    /** Adds each row's information, scaled by its weight, to a matrix and a vector. */
    public void addInformation(double[] weights, DMatrixRMaj information, double[] vector) {
        for (int i = 0; i < count; i++) {
            scales[i] = weights[i] * precisions[i];
        }
        for (int g = 0; g < groupCount; g++) {
            groups.get(g).addInformation(scales, information, vector);
        }
    }

    /** Adds Hᵀ·R⁻¹·r for these weighted residuals: how hard the rows pull at each state. */
    public void addPulls(double[] weighted, double[] vector) {
        for (int i = 0; i < count; i++) {
            scales[i] = precisions[i] * weighted[i];
        }
        for (int g = 0; g < groupCount; g++) {
            groups.get(g).addPulls(scales, vector);
        }
    }

    /** What is left of each residual after this change of state. */
    public void residualsAfter(double[] change, double[] left) {
        System.arraycopy(residuals, 0, left, 0, count);
        for (int g = 0; g < groupCount; g++) {
            groups.get(g).subtractPredictions(change, left);
        }
    }

    /** h·P·hᵀ for each row h. */
    public void spreads(DMatrixRMaj covariance, double[] spreads) {
        Arrays.fill(spreads, 0, count, 0);
        for (int g = 0; g < groupCount; g++) {
            groups.get(g).addSpreads(covariance, spreads);
        }
    }

    /** h[j]² / σ² for the first states j and each row h: what the row adds to the information's diagonal. */
    public void gains(double[][] gains) {
        for (int g = 0; g < groupCount; g++) {
            groups.get(g).addGains(precisions, gains);
        }
    }

    private int groupFor(int[] columns) {
        for (int g = groupCount - 1; g >= 0; g--) {
            if (groups.get(g).touches(columns)) {
                return g;
            }
        }
        if (groupCount == groups.size()) {
            groups.add(new RowGroup());
        }
        groups.get(groupCount).start(columns);
        return groupCount++;
    }

    private void grow() {
        groupOf = Arrays.copyOf(groupOf, 2 * count);
        placeInGroup = Arrays.copyOf(placeInGroup, 2 * count);
        residuals = Arrays.copyOf(residuals, 2 * count);
        precisions = Arrays.copyOf(precisions, 2 * count);
        skews = Arrays.copyOf(skews, 2 * count);
        scales = new double[2 * count];
    }
}
