package io.fleetfix.positioning.estimation.kalman;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.List;

/** A linear combination of states: {@code values} · x[{@code columns}]. A column may stand twice. */
public record Row(int[] columns, double[] values) {

    public static Row of(int column, double value) {
        return new Row(new int[] {column}, new double[] {value});
    }

    /** This row and a multiple of another. */
    public Row plus(Row other, double factor) {
        int[] allColumns = Arrays.copyOf(columns, columns.length + other.columns.length);
        double[] allValues = Arrays.copyOf(values, allColumns.length);
        for (int i = 0; i < other.columns.length; i++) {
            allColumns[columns.length + i] = other.columns[i];
            allValues[columns.length + i] = factor * other.values[i];
        }
        return new Row(allColumns, allValues);
    }

    public double mean(Gaussian x) {
        double sum = 0;
        for (int i = 0; i < columns.length; i++) {
            sum += values[i] * x.mean(columns[i]);
        }
        return sum;
    }

    public double covariance(Row other, Gaussian x) {
        return x.covariance(this, other);
    }

    /** With three states, from this one on. */
    public Vector3 covariance(int state, Gaussian x) {
        return new Vector3(
                covariance(of(state, 1), x), covariance(of(state + 1, 1), x), covariance(of(state + 2, 1), x));
    }

    /** Tells the states that this combination is {@code measured} ± √variance. */
    public void update(Gaussian x, double measured, double variance) {
        x.update(columns, values, measured, variance);
    }

    public static double[][] covariance(List<Row> rows, Gaussian x) {
        double[][] covariance = new double[rows.size()][rows.size()];
        for (int i = 0; i < covariance.length; i++) {
            for (int j = 0; j <= i; j++) {
                covariance[i][j] = rows.get(i).covariance(rows.get(j), x);
                covariance[j][i] = covariance[i][j];
            }
        }
        return covariance;
    }
}
