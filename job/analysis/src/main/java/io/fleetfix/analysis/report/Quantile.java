package io.fleetfix.analysis.report;

import static java.lang.Math.min;

import java.util.Arrays;

/** The value that a share of some values stays within. */
public final class Quantile {

    private Quantile() {}

    /** NaN, which stands for an epoch without a position, counts as the largest. No values give NaN too. */
    public static double of(double[] values, double share) {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        return sorted.length == 0 ? Double.NaN : sorted[min(sorted.length - 1, (int) (share * sorted.length))];
    }
}
