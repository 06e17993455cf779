package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Asks whether some satellites' residuals are one shift of the antenna: residual = −sight · shift + clock. Reflections
 * and single faults leave residuals too, but those do not agree on a shift.
 */
final class ShiftFit {
    /** The shift must explain this much χ², with three degrees of freedom. Noise alone does so once in a million. */
    private static final double SIGNIFICANT = 30;

    /** What it leaves may be this share of what it explains. */
    private static final double UNEXPLAINED_SHARE = 0.1;

    private static final int LEAST_SPARE = 2;

    /** One row in this many may be left out as an outlier. */
    private static final int ROWS_PER_OUTLIER = 5;

    private ShiftFit() {}

    /** One satellite's residual. Rows that share a clock lie together. */
    record Row(Constellation constellation, int clock, Vector3 sightNed, double residual, double sigma) {}

    /** With the χ² before the shift, and the residuals after it, in sigmas. */
    private record Fit(Vector3 shift, double whole, DMatrixRMaj left) {}

    /** Null unless the rows agree on a shift that noise does not explain. */
    static @Nullable Vector3 of(List<Row> rows) {
        List<Row> kept = rows;
        for (int dropped = 0; dropped <= rows.size() / ROWS_PER_OUTLIER && !isNoise(kept); dropped++) {
            Fit fit = fit(kept);
            if (fit == null) {
                return null;
            }
            double unexplained = CommonOps_DDRM.dot(fit.left(), fit.left());
            if (unexplained < UNEXPLAINED_SHARE * (fit.whole() - unexplained)) {
                return fit.shift();
            }
            kept = withoutLargest(kept, fit.left());
        }
        return null;
    }

    /** The shift that fits best, however little it explains; null if too few rows check it. */
    static @Nullable Vector3 best(List<Row> rows) {
        Fit fit = fit(rows);
        return fit == null ? null : fit.shift();
    }

    private static @Nullable Fit fit(List<Row> rows) {
        if (rows.size() < 3 + rows.stream().mapToInt(Row::clock).distinct().count() + LEAST_SPARE) {
            return null;
        }
        DMatrixRMaj design = new DMatrixRMaj(rows.size(), 3);
        for (int axis = 0; axis < 3; axis++) {
            double[] derivatives = new double[rows.size()];
            for (int i = 0; i < derivatives.length; i++) {
                derivatives[i] = -rows.get(i).sightNed().component(axis);
            }
            CommonOps_DDRM.insert(normalised(rows, derivatives), design, 0, axis);
        }
        DMatrixRMaj left = residuals(rows);
        DMatrixRMaj shift = new DMatrixRMaj(3, 1);
        if (!CommonOps_DDRM.solveSPD(
                CommonOps_DDRM.multTransA(design, design, null),
                CommonOps_DDRM.multTransA(design, left, null),
                shift)) {
            return null;
        }
        double whole = CommonOps_DDRM.dot(left, left);
        CommonOps_DDRM.multAdd(-1, design, shift, left);
        return new Fit(new Vector3(shift.get(0), shift.get(1), shift.get(2)), whole, left);
    }

    /** Whether all rows but two are noise. A shift shows in most rows, but a fit can also explain one or two outliers. */
    static boolean isNoise(List<Row> rows) {
        List<Row> rest = rows;
        for (int dropped = 0; dropped <= 2; dropped++) {
            DMatrixRMaj residuals = residuals(rest);
            if (CommonOps_DDRM.dot(residuals, residuals) < SIGNIFICANT) {
                return true;
            }
            rest = withoutLargest(rest, residuals);
        }
        return false;
    }

    private static DMatrixRMaj residuals(List<Row> rows) {
        double[] residuals = new double[rows.size()];
        for (int i = 0; i < residuals.length; i++) {
            residuals[i] = rows.get(i).residual();
        }
        return normalised(rows, residuals);
    }

    /** Turns a value for each row into a column in the rows' sigmas. Each clock is removed as its rows' weighted mean. */
    private static DMatrixRMaj normalised(List<Row> rows, double[] values) {
        for (int from = 0, to = 0; from < rows.size(); from = to) {
            double weights = 0;
            double sum = 0;
            for (; to < rows.size() && rows.get(to).clock() == rows.get(from).clock(); to++) {
                double weight = 1 / (rows.get(to).sigma() * rows.get(to).sigma());
                weights += weight;
                sum += weight * values[to];
            }
            for (int i = from; i < to; i++) {
                values[i] = (values[i] - sum / weights) / rows.get(i).sigma();
            }
        }
        return DMatrixRMaj.wrap(values.length, 1, values);
    }

    private static List<Row> withoutLargest(List<Row> rows, DMatrixRMaj column) {
        int largest = 0;
        for (int i = 1; i < column.numRows; i++) {
            largest = abs(column.get(i)) > abs(column.get(largest)) ? i : largest;
        }
        List<Row> rest = new ArrayList<>(rows);
        rest.remove(largest);
        return rest;
    }
}
