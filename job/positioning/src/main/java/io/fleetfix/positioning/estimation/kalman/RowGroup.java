package io.fleetfix.positioning.estimation.kalman;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

/**
 * Rows that touch the same states. The sums over them are where an epoch's time goes, so they are written out for four
 * columns at a time. With EJML's products in their place, the whole code step took 20 to 37 % more CPU time (60
 * simulated signals, measured in turns). A row is padded with zeros to whole fours.
 */
final class RowGroup {
    private static final int TILE = 4;

    private int width;
    private int stride;
    private int count;
    private int[] columns = new int[2 * TILE];
    private int[] rows = new int[64];
    private double[] residuals = new double[64];
    private double[] values = new double[512];

    void start(int[] touched) {
        width = touched.length;
        stride = (width + TILE - 1) / TILE * TILE;
        count = 0;
        columns = columns.length < stride ? new int[stride] : columns;
        System.arraycopy(touched, 0, columns, 0, width);
        Arrays.fill(columns, width, stride, touched[0]);
    }

    boolean touches(int[] touched) {
        boolean same = touched.length == width;
        for (int k = width - 1; same && k >= 0; k--) {
            same = touched[k] == columns[k];
        }
        return same;
    }

    int add(int row, double[] rowValues, double residual) {
        if (count == rows.length) {
            rows = Arrays.copyOf(rows, 2 * count);
            residuals = Arrays.copyOf(residuals, 2 * count);
        }
        int at = count * stride;
        if (at + stride > values.length) {
            values = Arrays.copyOf(values, 2 * (at + stride));
        }
        for (int k = 0; k < stride; k++) {
            values[at + k] = k < width ? rowValues[k] : 0;
        }
        rows[count] = row;
        residuals[count] = residual;
        return count++;
    }

    void dropLast() {
        count--;
    }

    int width() {
        return width;
    }

    int column(int k) {
        return columns[k];
    }

    double value(int place, int k) {
        return values[place * stride + k];
    }

    void addInformation(double[] scales, DMatrixRMaj information, double[] vector) {
        for (int a = 0; a < stride; a += TILE) {
            addSquare(a, scales, information, vector);
            for (int b = 0; b < a; b += TILE) {
                addCross(a, b, scales, information);
                addCross(a + 2, b, scales, information);
            }
        }
    }

    void addPulls(double[] pulls, double[] vector) {
        for (int a = 0; a < stride; a += TILE) {
            double y0 = 0;
            double y1 = 0;
            double y2 = 0;
            double y3 = 0;
            for (int i = 0, at = a; i < count; i++, at += stride) {
                double pull = pulls[rows[i]];
                y0 += pull * values[at];
                y1 += pull * values[at + 1];
                y2 += pull * values[at + 2];
                y3 += pull * values[at + 3];
            }
            vector[columns[a]] += y0;
            vector[columns[a + 1]] += y1;
            vector[columns[a + 2]] += y2;
            vector[columns[a + 3]] += y3;
        }
    }

    void subtractPredictions(double[] change, double[] left) {
        for (int a = 0; a < stride; a += TILE) {
            double x0 = change[columns[a]];
            double x1 = change[columns[a + 1]];
            double x2 = change[columns[a + 2]];
            double x3 = change[columns[a + 3]];
            for (int i = 0, at = a; i < count; i++, at += stride) {
                left[rows[i]] -= (values[at] * x0 + values[at + 1] * x1) + (values[at + 2] * x2 + values[at + 3] * x3);
            }
        }
    }

    void addSpreads(DMatrixRMaj covariance, double[] spreads) {
        double[] p = new double[TILE * TILE];
        for (int a = 0; a < stride; a += TILE) {
            for (int b = 0; b <= a; b += TILE) {
                for (int k = 0; k < p.length; k++) {
                    // A block off the diagonal stands for its mirror image too.
                    p[k] = (a == b ? 1 : 2) * covariance.unsafe_get(columns[a + k / TILE], columns[b + k % TILE]);
                }
                addSpreads(a, b, p, spreads);
            }
        }
    }

    private void addSpreads(int a, int b, double[] p, double[] spreads) {
        for (int i = 0, at = 0; i < count; i++, at += stride) {
            double h0 = values[at + b];
            double h1 = values[at + b + 1];
            double h2 = values[at + b + 2];
            double h3 = values[at + b + 3];
            spreads[rows[i]] += values[at + a] * (h0 * p[0] + h1 * p[1] + h2 * p[2] + h3 * p[3])
                    + values[at + a + 1] * (h0 * p[4] + h1 * p[5] + h2 * p[6] + h3 * p[7])
                    + values[at + a + 2] * (h0 * p[8] + h1 * p[9] + h2 * p[10] + h3 * p[11])
                    + values[at + a + 3] * (h0 * p[12] + h1 * p[13] + h2 * p[14] + h3 * p[15]);
        }
    }

    void addGains(double[] precisions, double[][] gains) {
        for (int k = 0; k < width; k++) {
            for (int i = 0; columns[k] < gains.length && i < count; i++) {
                gains[columns[k]][rows[i]] = value(i, k) * value(i, k) * precisions[rows[i]];
            }
        }
    }

    /** The block on the diagonal for four columns, and their part of the vector. */
    @SuppressWarnings("checkstyle:MultipleVariableDeclarations") // The lines are the rows of a triangle.
    private void addSquare(int a, double[] scales, DMatrixRMaj information, double[] vector) {
        double s00 = 0, y0 = 0;
        double s10 = 0, s11 = 0, y1 = 0;
        double s20 = 0, s21 = 0, s22 = 0, y2 = 0;
        double s30 = 0, s31 = 0, s32 = 0, s33 = 0, y3 = 0;
        for (int i = 0, at = a; i < count; i++, at += stride) {
            double scale = scales[rows[i]];
            double h0 = values[at], h1 = values[at + 1], h2 = values[at + 2], h3 = values[at + 3];
            double w0 = scale * h0, w1 = scale * h1, w2 = scale * h2, w3 = scale * h3;
            s00 += w0 * h0;
            s10 += w1 * h0;
            s11 += w1 * h1;
            s20 += w2 * h0;
            s21 += w2 * h1;
            s22 += w2 * h2;
            s30 += w3 * h0;
            s31 += w3 * h1;
            s32 += w3 * h2;
            s33 += w3 * h3;
            y0 += w0 * residuals[i];
            y1 += w1 * residuals[i];
            y2 += w2 * residuals[i];
            y3 += w3 * residuals[i];
        }
        addDiagonal(a, s00, y0, information, vector);
        addDiagonal(a + 1, s11, y1, information, vector);
        addDiagonal(a + 2, s22, y2, information, vector);
        addDiagonal(a + 3, s33, y3, information, vector);
        addPair(a + 1, a, s10, information);
        addPair(a + 2, a, s20, information);
        addPair(a + 2, a + 1, s21, information);
        addPair(a + 3, a, s30, information);
        addPair(a + 3, a + 1, s31, information);
        addPair(a + 3, a + 2, s32, information);
    }

    /** Two columns against four earlier ones. */
    @SuppressWarnings("checkstyle:MultipleVariableDeclarations") // The lines are the rows of a block.
    private void addCross(int a, int b, double[] scales, DMatrixRMaj information) {
        double s00 = 0, s01 = 0, s02 = 0, s03 = 0;
        double s10 = 0, s11 = 0, s12 = 0, s13 = 0;
        for (int i = 0, at = 0; i < count; i++, at += stride) {
            double w0 = scales[rows[i]] * values[at + a], w1 = scales[rows[i]] * values[at + a + 1];
            s00 += w0 * values[at + b];
            s01 += w0 * values[at + b + 1];
            s02 += w0 * values[at + b + 2];
            s03 += w0 * values[at + b + 3];
            s10 += w1 * values[at + b];
            s11 += w1 * values[at + b + 1];
            s12 += w1 * values[at + b + 2];
            s13 += w1 * values[at + b + 3];
        }
        addPair(a, b, s00, information);
        addPair(a, b + 1, s01, information);
        addPair(a, b + 2, s02, information);
        addPair(a, b + 3, s03, information);
        addPair(a + 1, b, s10, information);
        addPair(a + 1, b + 1, s11, information);
        addPair(a + 1, b + 2, s12, information);
        addPair(a + 1, b + 3, s13, information);
    }

    private void addDiagonal(int k, double sum, double vectorSum, DMatrixRMaj information, double[] vector) {
        information.data[columns[k] * (information.numCols + 1)] += sum;
        vector[columns[k]] += vectorSum;
    }

    private void addPair(int j, int k, double sum, DMatrixRMaj information) {
        information.data[columns[j] * information.numCols + columns[k]] += sum;
        information.data[columns[k] * information.numCols + columns[j]] += sum;
    }
}
