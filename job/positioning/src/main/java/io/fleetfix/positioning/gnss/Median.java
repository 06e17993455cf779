package io.fleetfix.positioning.gnss;

import static java.lang.Math.abs;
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

    /** Over the values that are not NaN; NaN if there are none. It reorders them. */
    public static double ofKnown(double[] values) {
        int count = 0;
        for (double value : values) {
            values[count] = value;
            count += Double.isNaN(value) ? 0 : 1;
        }
        return count == 0 ? Double.NaN : of(values, count);
    }

    /** {@link #ofKnown} if that is further than the limit from zero, else 0. Nearly always a count shows that, with no sorting. */
    public static double beyond(double[] values, double limit) {
        int lead = 0;
        for (double value : values) {
            lead += abs(value) <= limit ? 1 : Double.isNaN(value) ? 0 : -1;
        }
        double median = lead > 0 ? 0 : ofKnown(values);
        return abs(median) > limit ? median : 0;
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
