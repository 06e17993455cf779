package io.fleetfix.positioning.estimation.integrity;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Explains some satellites' residuals as one shift of the antenna, by least squares: residual = −sight · shift + clock.
 * Reflections and single faults leave residuals too, but those do not agree on a shift.
 *
 * @param covariance that of the shift. Both are NaN if the geometry fixes none
 * @param whole χ² with the clocks alone
 * @param left χ² with the shift too
 * @param worst the index of the row that fits worst
 */
public record ShiftFit(
        List<Row> rows, Vector3 shift, Matrix3 covariance, double whole, double left, int worst, double worstSigmas) {
    /** The shift must explain this much χ², with three degrees of freedom. Noise alone does so once in a million. */
    private static final double SIGNIFICANT = 30;

    /** What it leaves may be this share of what it explains. */
    private static final double UNEXPLAINED_SHARE = 0.1;

    private static final int LEAST_SPARE = 2;

    /** One row in this many may be left out as an outlier. */
    private static final int ROWS_PER_OUTLIER = 5;

    /** One satellite's residual. Rows that share a clock lie together. */
    public record Row(Satellite satellite, int clock, Vector3 sightNed, double residual, double sigma) {}

    public static ShiftFit of(List<Row> rows) {
        double[] residuals = normalised(rows, Row::residual);
        double[] north = normalised(rows, row -> -row.sightNed().x());
        double[] east = normalised(rows, row -> -row.sightNed().y());
        double[] down = normalised(rows, row -> -row.sightNed().z());
        Matrix3 normal = Matrix3.ZERO;
        Vector3 right = Vector3.ZERO;
        for (int i = 0; i < residuals.length; i++) {
            Vector3 design = new Vector3(north[i], east[i], down[i]);
            normal = normal.plus(Matrix3.outer(design, design), 1);
            right = right.plus(design, residuals[i]);
        }
        Matrix3 adjugate = new Matrix3(
                normal.y().cross(normal.z()),
                normal.z().cross(normal.x()),
                normal.x().cross(normal.y()));
        Matrix3 covariance = Matrix3.ZERO.plus(adjugate, 1 / normal.x().dot(adjugate.x()));
        Vector3 shift = covariance.times(right);
        double whole = squares(residuals);
        for (int i = 0; i < residuals.length; i++) {
            residuals[i] -= shift.dot(new Vector3(north[i], east[i], down[i]));
        }
        int worst = largest(residuals);
        return new ShiftFit(rows, shift, covariance, whole, squares(residuals), worst, abs(residuals[worst]));
    }

    /** Null if too few rows check it. */
    static @Nullable ShiftFit checked(List<Row> rows) {
        int clocks = 0;
        for (int i = 0; i < rows.size(); i++) {
            clocks += i == 0 || rows.get(i).clock() != rows.get(i - 1).clock() ? 1 : 0;
        }
        ShiftFit fit = rows.size() < 3 + clocks + LEAST_SPARE ? null : of(rows);
        return fit != null && Double.isFinite(fit.left) ? fit : null;
    }

    /** Null unless the rows agree on a shift that noise does not explain. */
    static @Nullable Vector3 agreed(List<Row> rows) {
        List<Row> kept = rows;
        for (int dropped = 0; dropped <= rows.size() / ROWS_PER_OUTLIER && !isNoise(kept); dropped++) {
            ShiftFit fit = checked(kept);
            if (fit == null) {
                return null;
            }
            if (fit.left < UNEXPLAINED_SHARE * (fit.whole - fit.left)) {
                return fit.shift;
            }
            kept = without(kept, fit.worst);
        }
        return null;
    }

    /** Whether all rows but two are noise. A shift shows in most rows, but a fit can also explain one or two outliers. */
    static boolean isNoise(List<Row> rows) {
        List<Row> rest = rows;
        for (int dropped = 0; dropped <= 2; dropped++) {
            double[] residuals = normalised(rest, Row::residual);
            if (squares(residuals) < SIGNIFICANT) {
                return true;
            }
            rest = without(rest, largest(residuals));
        }
        return false;
    }

    public static List<Row> without(List<Row> rows, int index) {
        List<Row> rest = new ArrayList<>(rows);
        rest.remove(index);
        return rest;
    }

    /** A value of each row, in its sigmas. Each clock is removed as its rows' weighted mean. */
    private static double[] normalised(List<Row> rows, ToDoubleFunction<Row> value) {
        double[] values = new double[rows.size()];
        for (int from = 0, to = 0; from < rows.size(); from = to) {
            double weights = 0;
            double sum = 0;
            for (; to < rows.size() && rows.get(to).clock() == rows.get(from).clock(); to++) {
                double weight = 1 / square(rows.get(to).sigma());
                values[to] = value.applyAsDouble(rows.get(to));
                weights += weight;
                sum += weight * values[to];
            }
            for (int i = from; i < to; i++) {
                values[i] = (values[i] - sum / weights) / rows.get(i).sigma();
            }
        }
        return values;
    }

    private static double squares(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value * value;
        }
        return sum;
    }

    private static int largest(double[] values) {
        int largest = 0;
        for (int i = 1; i < values.length; i++) {
            largest = abs(values[i]) > abs(values[largest]) ? i : largest;
        }
        return largest;
    }
}
