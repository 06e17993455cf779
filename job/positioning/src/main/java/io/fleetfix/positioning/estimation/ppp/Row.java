package io.fleetfix.positioning.estimation.ppp;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.sky.PreciseRange;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;

/** One measurement, linear in the states: {@code values} · x[{@code columns}] = {@code measuredM}. */
record Row(int[] columns, double[] values, double measuredM) {

    /** The ionosphere delays a code. */
    static Row code(Gaussian x, Link link, int side) {
        Row row = shared(x, link, side, false);
        return link.hasBothSides() ? row.with(x.indexOf(CodeBiasBlock.key(link)), CodeBiasBlock.derivative(side)) : row;
    }

    /** It advances a phase by as much. */
    static Row phase(Gaussian x, Link link, int side) {
        return shared(x, link, side, true).with(x.indexOf(AmbiguityBlock.key(link, side)), 1);
    }

    /** This row less a multiple of another. A column may then stand twice. */
    Row minus(Row other, double factor) {
        int count = columns.length;
        int[] allColumns = Arrays.copyOf(columns, count + other.columns.length);
        double[] allValues = Arrays.copyOf(values, allColumns.length);
        for (int i = 0; i < other.columns.length; i++) {
            allColumns[count + i] = other.columns[i];
            allValues[count + i] = -factor * other.values[i];
        }
        return new Row(allColumns, allValues, measuredM - factor * other.measuredM);
    }

    double residualM(Gaussian x) {
        double residualM = measuredM;
        for (int i = 0; i < columns.length; i++) {
            residualM -= values[i] * x.mean(columns[i]);
        }
        return residualM;
    }

    /** The covariance of what the states predict for this row and for another. */
    double covariance(Row other, Gaussian x) {
        double sum = 0;
        for (int i = 0; i < columns.length; i++) {
            for (int j = 0; j < other.columns.length; j++) {
                sum += values[i] * other.values[j] * x.covariance(columns[i], other.columns[j]);
            }
        }
        return sum;
    }

    private static Row shared(Gaussian x, Link link, int side, boolean phase) {
        PreciseRange range = link.seen();
        PreciseRange.Signal signal = link.measured(side);
        Vector3 sight = range.sightNed();
        int p = PlaceBlock.POSITION;
        return new Row(
                new int[] {
                    p,
                    p + 1,
                    p + 2,
                    PlaceBlock.WET_DELAY,
                    x.indexOf(ReceiverClockBlock.key(link, side, phase)),
                    x.indexOf(SlantDelayBlock.key(link))
                },
                new double[] {
                    -sight.x(),
                    -sight.y(),
                    -sight.z() - range.troposphereByHeight(),
                    range.wetMapping(),
                    1,
                    phase ? -signal.ionosphereScale() : signal.ionosphereScale()
                },
                phase ? signal.phaseM() : signal.codeM());
    }

    private Row with(int column, double value) {
        int[] allColumns = Arrays.copyOf(columns, columns.length + 1);
        double[] allValues = Arrays.copyOf(values, allColumns.length);
        allColumns[columns.length] = column;
        allValues[columns.length] = value;
        return new Row(allColumns, allValues, measuredM);
    }
}
