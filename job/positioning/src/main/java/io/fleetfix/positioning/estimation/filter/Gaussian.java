package io.fleetfix.positioning.estimation.filter;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/** A mean and a covariance over named states, changed in place during one epoch. Only the lower triangle is kept. */
final class Gaussian {
    final int[] keys;
    final double[] mean;
    private final double[][] lower;
    private final double[] column;

    /** Takes from the stored state whatever it has of these keys. The rest start at zero, with no variance. */
    Gaussian(int[] keys, @Nullable FilterState stored, Workspace space) {
        this.keys = keys;
        mean = new double[keys.length];
        column = new double[keys.length];
        lower = space.zeroTriangle(keys.length);
        if (stored == null) {
            return;
        }
        int[] was = new int[keys.length];
        for (int i = 0; i < keys.length; i++) {
            was[i] = Arrays.binarySearch(stored.keys(), keys[i]);
            if (was[i] >= 0) {
                mean[i] = stored.mean()[was[i]];
                int start = was[i] * (was[i] + 1) / 2;
                for (int j = 0; j <= i; j++) {
                    lower[i][j] = was[j] < 0 ? 0 : stored.covariance()[start + was[j]];
                }
            }
        }
    }

    /** Negative if there is no such state. */
    int indexOf(int key) {
        return Arrays.binarySearch(keys, key);
    }

    double covariance(int i, int j) {
        return i >= j ? lower[i][j] : lower[j][i];
    }

    void addCovariance(int i, int j, double amount) {
        lower[max(i, j)][min(i, j)] += amount;
    }

    Vector3 vector(int state) {
        return new Vector3(mean[state], mean[state + 1], mean[state + 2]);
    }

    void set(int state, Vector3 value) {
        mean[state] = value.x();
        mean[state + 1] = value.y();
        mean[state + 2] = value.z();
    }

    /** Forgets all that is known of one state but its mean. */
    void restart(int state, double variance) {
        for (int k = 0; k < keys.length; k++) {
            lower[max(state, k)][min(state, k)] = k == state ? variance : 0;
        }
    }

    /** The transition x[target] += factor · x[source]. */
    void accumulate(int target, int source, double factor) {
        mean[target] += factor * mean[source];
        double own = factor * (2 * covariance(target, source) + factor * lower[source][source]);
        for (int k = 0; k < keys.length; k++) {
            if (k != target) {
                addCovariance(target, k, factor * covariance(source, k));
            }
        }
        lower[target][target] += own;
    }

    /** The Kalman update for one measurement: {@code values} · x[{@code columns}] = {@code measured} ± √variance. */
    void update(int[] columns, double[] values, double measured, double variance) {
        update(columns, values, columns.length, measured, variance);
    }

    private void update(int[] columns, double[] values, int count, double measured, double variance) {
        int n = keys.length;
        double[] ph = column;
        Arrays.fill(ph, 0);
        double innovation = measured;
        for (int k = 0; k < count; k++) {
            int c = columns[k];
            double value = values[k];
            double[] row = lower[c];
            for (int i = 0; i < row.length; i++) {
                ph[i] += value * row[i];
            }
            for (int i = c + 1; i < n; i++) {
                ph[i] += value * lower[i][c];
            }
            innovation -= value * mean[c];
        }
        double total = variance;
        for (int k = 0; k < count; k++) {
            total += values[k] * ph[columns[k]];
        }
        for (int i = 0; i < n; i++) {
            double gain = ph[i] / total;
            double[] row = lower[i];
            mean[i] += gain * innovation;
            for (int j = 0; j < row.length; j++) {
                row[j] -= gain * ph[j];
            }
        }
    }

    /**
     * The update for many measurements at once, given as their information matrix and vector
     * about {@code about}. An LDLᵀ factorisation turns them into no more scalar updates than their rank.
     */
    void update(DMatrixRMaj information, double[] vector, double[] about) {
        int n = information.numRows;
        int[] columns = new int[n];
        double[] values = new double[n];
        double[] least = new double[n];
        Arrays.setAll(least, p -> 1e-9 * information.get(p, p));
        for (int p = 0; p < n; p++) {
            double pivot = information.get(p, p);
            if (pivot <= least[p] || least[p] == 0) {
                continue;
            }

            int count = 0;
            double measured = vector[p] / pivot;
            for (int j = p; j < n; j++) {
                if (information.get(p, j) != 0) {
                    columns[count] = j;
                    values[count] = information.get(p, j) / pivot;
                    measured += values[count++] * about[j];
                }
            }
            for (int a = 1; a < count; a++) {
                vector[columns[a]] -= values[a] * vector[p];
                for (int b = a; b < count; b++) {
                    information.add(columns[a], columns[b], -values[a] * values[b] * pivot);
                }
            }
            update(columns, values, count, measured, 1 / pivot);
        }
    }

    /** Fills a matrix of the right size. */
    DMatrixRMaj covariance(DMatrixRMaj whole) {
        for (int i = 0; i < keys.length; i++) {
            for (int j = 0; j <= i; j++) {
                whole.unsafe_set(i, j, lower[i][j]);
                whole.unsafe_set(j, i, lower[i][j]);
            }
        }
        return whole;
    }

    /** The lower triangle over these ascending indices, row by row. */
    double[] packedCovariance(int[] indices) {
        double[] packed = new double[indices.length * (indices.length + 1) / 2];
        int at = 0;
        for (int i = 0; i < indices.length; i++) {
            double[] row = lower[indices[i]];
            for (int j = 0; j <= i; j++) {
                packed[at++] = row[indices[j]];
            }
        }
        return packed;
    }
}
