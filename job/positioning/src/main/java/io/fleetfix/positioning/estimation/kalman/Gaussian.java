package io.fleetfix.positioning.estimation.kalman;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * A mean and a covariance over named states, changed in place during one epoch. All covariance work is here. Only the
 * lower triangle is kept. Methods take a state's index, which {@link #indexOf} finds from its key.
 *
 * <p>An update takes P·hᵀ·h·P / s off the covariance. A pass over the triangle costs far more than its arithmetic, so four
 * such terms wait, and are taken off in one pass.
 */
public final class Gaussian {
    private static final int BATCH = 4;

    private final int[] keys;
    private final double[] mean;
    private final double[][] lower;

    /** P·hᵀ and 1 / s of the updates that wait. */
    private final double[][] spreads;

    private final double[] precisions = new double[BATCH];
    private int waiting;
    private double @Nullable [][] transition;

    /** Takes from the stored states whatever they have of these ascending keys. The rest start at zero, with no variance. */
    public Gaussian(int[] keys, StoredGaussian stored) {
        this(keys);
        int[] was = new int[keys.length];
        for (int i = 0; i < keys.length; i++) {
            was[i] = stored.indexOf(keys[i]);
            double[] row = new double[i + 1];
            lower[i] = row;
            if (was[i] >= 0) {
                mean[i] = stored.mean()[was[i]];
                int start = was[i] * (was[i] + 1) / 2;
                for (int j = 0; j <= i; j++) {
                    row[j] = was[j] < 0 ? 0 : stored.covariance()[start + was[j]];
                }
            }
        }
    }

    private Gaussian(int[] keys) {
        this.keys = keys;
        mean = new double[keys.length];
        spreads = new double[][] {mean.clone(), mean.clone(), mean.clone(), mean.clone()};
        lower = new double[keys.length][];
    }

    public Gaussian copy() {
        Gaussian copy = new Gaussian(keys);
        System.arraycopy(mean, 0, copy.mean, 0, mean.length);
        settle();
        for (int i = 0; i < lower.length; i++) {
            copy.lower[i] = lower[i].clone();
        }
        return copy;
    }

    public int size() {
        return keys.length;
    }

    public int key(int state) {
        return keys[state];
    }

    /** Negative if there is no such state. */
    public int indexOf(int key) {
        return Arrays.binarySearch(keys, key);
    }

    public double mean(int state) {
        return mean[state];
    }

    /** A copy of the whole mean. */
    public double[] mean() {
        return mean.clone();
    }

    public double variance(int state) {
        return covariance(state, state);
    }

    /** Whether the state is new in this epoch, and has not been given a variance yet. */
    public boolean isNew(int state) {
        return variance(state) == 0;
    }

    public double covariance(int i, int j) {
        double covariance = i >= j ? lower[i][j] : lower[j][i];
        for (int k = 0; k < waiting; k++) {
            covariance -= spreads[k][i] * spreads[k][j] * precisions[k];
        }
        return covariance;
    }

    double covariance(Row one, Row other) {
        double sum = 0;
        for (int a = 0; a < one.columns().length; a++) {
            for (int b = 0; b < other.columns().length; b++) {
                int i = one.columns()[a];
                int j = other.columns()[b];
                sum += one.values()[a] * other.values()[b] * lower[max(i, j)][min(i, j)];
            }
        }
        for (int k = 0; k < waiting; k++) {
            sum -= dot(one, spreads[k]) * dot(other, spreads[k]) * precisions[k];
        }
        return sum;
    }

    public void addCovariance(int i, int j, double amount) {
        lower[max(i, j)][min(i, j)] += amount;
    }

    public void addVariance(int state, double variance) {
        lower[state][state] += variance;
    }

    /** Adds one noise that these states share. */
    public void addCommonVariance(int[] states, double variance) {
        for (int i = 0; i < states.length; i++) {
            for (int j = 0; j <= i; j++) {
                addCovariance(states[i], states[j], variance);
            }
        }
    }

    /** Adds to the covariance of three states, from this one on. */
    public void addCovariance(int state, Matrix3 covariance) {
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j <= i; j++) {
                lower[state + i][state + j] += covariance.row(i).component(j);
            }
        }
    }

    /** Adds one noise of this variance, of which each of these states takes its own multiple. */
    public void addCommonVariance(Row shares, double variance) {
        for (int i = 0; i < shares.columns().length; i++) {
            for (int j = 0; j <= i; j++) {
                addCovariance(
                        shares.columns()[i], shares.columns()[j], shares.values()[i] * shares.values()[j] * variance);
            }
        }
    }

    /** The means of three states, from this one on. */
    public Vector3 vector(int state) {
        return new Vector3(mean[state], mean[state + 1], mean[state + 2]);
    }

    /** The covariance of three states, from this one on. */
    public Matrix3 vectorCovariance(int state) {
        return new Matrix3(row(state, state), row(state + 1, state), row(state + 2, state));
    }

    private Vector3 row(int i, int j) {
        return new Vector3(covariance(i, j), covariance(i, j + 1), covariance(i, j + 2));
    }

    public void set(int state, double value) {
        mean[state] = value;
    }

    public void set(int state, Vector3 value) {
        mean[state] = value.x();
        mean[state + 1] = value.y();
        mean[state + 2] = value.z();
    }

    /** Forgets all that is known of one state but its mean. */
    public void restart(int state, double variance) {
        Arrays.fill(lower[state], 0);
        lower[state][state] = variance;
        for (int k = state + 1; k < keys.length; k++) {
            lower[k][state] = 0;
        }
        for (int k = 0; k < waiting; k++) {
            spreads[k][state] = 0;
        }
        if (transition != null) {
            Arrays.fill(transition[state], 0);
        }
    }

    /** Forgets one state, and starts it at this mean. */
    public void restart(int state, double value, double variance) {
        restart(state, variance);
        mean[state] = value;
    }

    /** The transition x[target] += factor · x[source]. */
    public void accumulate(int target, int source, double factor) {
        settle();
        mean[target] += factor * mean[source];
        double[] added = spreads[0];
        Arrays.fill(added, 0);
        addColumn(source, factor, added);
        added[target] += added[target] + factor * added[source];
        double[] row = lower[target];
        for (int k = 0; k < row.length; k++) {
            row[k] += added[k];
        }
        for (int k = row.length; k < lower.length; k++) {
            lower[k][target] += added[k];
        }
        for (int k = 0; transition != null && k < keys.length; k++) {
            transition[target][k] += factor * transition[source][k];
        }
    }

    /** One step of a first-order Gauss-Markov process. A new state starts with the steady variance. */
    public void decay(int state, double correlation, double steadyVariance) {
        double kept = isNew(state) ? 0 : correlation;
        if (kept != 0) {
            accumulate(state, state, kept - 1);
        } else {
            mean[state] = 0;
            restart(state, 0);
        }
        addVariance(state, (1 - kept * kept) * steadyVariance);
    }

    /** From now on, keeps the product of all transitions, for a smoother. */
    public void recordTransition() {
        transition = CommonOps_DDRM.identity(keys.length).get2DData();
    }

    /** The derivatives of the states now by the states when {@link #recordTransition} was called. Updates are not in it. */
    public DMatrixRMaj transition() {
        return new DMatrixRMaj(requireNonNull(transition));
    }

    /** The Kalman update for one measurement: {@code values} · x[{@code columns}] = {@code measured} ± √variance. */
    public void update(int[] columns, double[] values, double measured, double variance) {
        update(columns, values, columns.length, measured, variance);
    }

    /** The same with only the first {@code count} columns. */
    public void update(int[] columns, double[] values, int count, double measured, double variance) {
        double[] spread = spreads[waiting];
        Arrays.fill(spread, 0);
        for (int k = 0; k < count; k++) {
            addColumn(columns[k], values[k], spread);
        }
        for (int k = 0; k < waiting; k++) {
            add(spreads[k], -precisions[k] * dot(columns, values, count, spreads[k]), spread);
        }
        double precision = 1 / (variance + dot(columns, values, count, spread));
        add(spread, precision * (measured - dot(columns, values, count, mean)), mean);
        precisions[waiting++] = precision;
        if (waiting == BATCH) {
            settle();
        }
    }

    /** Takes the updates that wait off the triangle. */
    private void settle() {
        if (waiting == 0) {
            return;
        }
        Arrays.fill(precisions, waiting, BATCH, 0);
        waiting = 0;
        double[] a = spreads[0];
        double[] b = spreads[1];
        double[] c = spreads[2];
        double[] d = spreads[3];
        for (int i = 0; i < lower.length; i++) {
            double gainA = a[i] * precisions[0];
            double gainB = b[i] * precisions[1];
            double gainC = c[i] * precisions[2];
            double gainD = d[i] * precisions[3];
            double[] row = lower[i];
            for (int j = 0; j < row.length; j++) {
                row[j] = row[j] - gainA * a[j] - gainB * b[j] - gainC * c[j] - gainD * d[j];
            }
        }
    }

    /** Adds a multiple of one column of the triangle, without the updates that wait. */
    private void addColumn(int state, double factor, double[] sum) {
        add(lower[state], factor, sum);
        for (int i = state + 1; i < sum.length; i++) {
            sum[i] += factor * lower[i][state];
        }
    }

    private static void add(double[] terms, double factor, double[] sum) {
        for (int i = 0; i < terms.length; i++) {
            sum[i] += factor * terms[i];
        }
    }

    private static double dot(Row row, double[] vector) {
        return dot(row.columns(), row.values(), row.columns().length, vector);
    }

    private static double dot(int[] columns, double[] values, int count, double[] vector) {
        double sum = 0;
        for (int k = 0; k < count; k++) {
            sum += values[k] * vector[columns[k]];
        }
        return sum;
    }

    /**
     * The update for many measurements at once, given as their information matrix and vector
     * about {@code about}. An LDLᵀ factorisation turns them into no more scalar updates than their rank.
     */
    public void update(DMatrixRMaj information, double[] vector, double[] about) {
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
    public DMatrixRMaj covariance(DMatrixRMaj whole) {
        settle();
        for (int i = 0; i < keys.length; i++) {
            for (int j = 0; j <= i; j++) {
                whole.unsafe_set(i, j, lower[i][j]);
                whole.unsafe_set(j, i, lower[i][j]);
            }
        }
        return whole;
    }

    /** The lower triangle over these ascending indices, row by row. */
    public double[] packedCovariance(int[] indices) {
        settle();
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
