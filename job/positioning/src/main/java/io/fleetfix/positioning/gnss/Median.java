package io.fleetfix.positioning.gnss;

import static java.lang.Math.max;

/** The middle of a few values. */
public final class Median {
    private Median() {}

    /** Reorders the first {@code count} values. At least one is needed, and none may be NaN. */
    public static double of(double[] values, int count) {
        double upper = select(values, count, count / 2);
        double lower = count % 2 == 1 ? upper : values[0];
        for (int i = 1; count % 2 == 0 && i < count / 2; i++) {
            lower = max(lower, values[i]);
        }
        return (lower + upper) / 2;
    }

    /** Hoare's selection, a third of the cost of a sort: afterwards nothing before this rank is larger. */
    private static double select(double[] values, int count, int rank) {
        int from = 0;
        int to = count - 1;
        while (from < to) {
            double pivot = values[rank];
            int low = from;
            int high = to;
            while (low <= high) {
                while (values[low] < pivot) {
                    low++;
                }
                while (pivot < values[high]) {
                    high--;
                }
                if (low <= high) {
                    double swapped = values[low];
                    values[low++] = values[high];
                    values[high--] = swapped;
                }
            }
            from = high < rank ? low : from;
            to = rank < low ? high : to;
        }
        return values[rank];
    }
}
