package io.fleetfix.positioning.estimation.kalman;

/** Takes a measurement model's rows. */
public interface Measurements {
    /** What a model keeps in place of a row's number where it gave no row. */
    int ABSENT = -1;

    /**
     * Takes {@code values} · x[{@code columns}] = {@code measured} ± √variance. Values beyond the columns are ignored.
     *
     * @param skew how much more suspect the measurement is for being too large than too small; 1 for alike
     * @param weak whether its signal is so weak that it may well be a reflection
     * @return the row's number among the weights
     */
    int add(int[] columns, double[] values, double measured, double variance, double skew, boolean weak);

    default int add(int[] columns, double[] values, double measured, double variance) {
        return add(columns, values, measured, variance, 1, false);
    }

    /** Updates the states with each row at once and in full. Such rows have no number. */
    static Measurements unweighed(Gaussian x) {
        return (columns, values, measured, variance, skew, weak) -> {
            x.update(columns, values, measured, variance);
            return ABSENT;
        };
    }
}
