package io.fleetfix.positioning.estimation.code;

import io.fleetfix.positioning.estimation.code.weighting.Selection;
import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.MeasurementModel;
import io.fleetfix.positioning.estimation.kalman.Measurements;
import io.fleetfix.positioning.estimation.kalman.Prediction;
import io.fleetfix.positioning.estimation.kalman.Rows;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import java.util.BitSet;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/** One pass of the Kalman filter over one epoch. It knows blocks and models, and not what is in them. */
final class FilterEpoch implements Measurements {
    private final FilterOptions options;
    private final Workspace space;
    private final Components components;
    private final Prediction prediction;
    private final Gaussian x;
    private double[] prior = {};

    /** The rows that were left empty as the pivots of double differences. */
    private BitSet pivots = new BitSet();

    FilterEpoch(FilterOptions options, Workspace space, Components components, @Nullable Start start) {
        this.options = options;
        this.space = space;
        this.components = components;
        prediction = start == null
                ? Prediction.of(components.blocks, StoredGaussian.NONE, 0, options.traces())
                : Prediction.of(components.blocks, start.last().states(), start.elapsedS(), options.traces());
        x = prediction.x();
    }

    /**
     * Runs the epoch.
     *
     * @throws ArithmeticException if rounding has spoilt a covariance
     */
    Selection run() {
        constrain();
        measure();
        Selection selection = weigh();
        update(selection.weights());
        return selection;
    }

    Gaussian posterior() {
        return x;
    }

    StoredGaussian stored() {
        return prediction.stored();
    }

    /** Null unless the options ask for it. */
    @Nullable
    FilterTrace trace() {
        return prediction.trace();
    }

    boolean isPivot(int row) {
        return pivots.get(row);
    }

    /** How far the update has moved each state. */
    double[] change() {
        double[] change = x.mean();
        for (int state = 0; state < change.length; state++) {
            change[state] -= prior[state];
        }
        return change;
    }

    private void constrain() {
        components.constraints.forEach(constraint -> constraint.measure(x, Measurements.unweighed(x)));
        prior = x.mean();
    }

    private void measure() {
        undifferenced().truncate(0);
        components.measurements.forEach(model -> model.measure(x, this));
        if (options.doubleDifferences()) {
            pivots = Differences.form(space.single, space.rows, x);
        }
    }

    private Selection weigh() {
        Selection selection = options.weigher().weigh(space.problem.pose(x.covariance(space.zeroMatrix(x.size()))));
        for (MeasurementModel model : components.measurements) {
            if (!model.isCorroborated(selection.weights())) {
                components.measurements.remove(model);
                measure();
                return weigh();
            }
        }
        for (int pivot = pivots.nextSetBit(0); pivot >= 0; pivot = pivots.nextSetBit(pivot + 1)) {
            selection.weights()[pivot] = 1;
        }
        return selection;
    }

    private void update(double[] weights) {
        double[] shares = weights.clone();
        components.measurements.forEach(model -> model.discount(shares));
        DMatrixRMaj information = space.zeroMatrix(x.size());
        double[] vector = new double[x.size()];
        space.rows.addInformation(shares, information, vector);
        x.update(information, vector, prior);
    }

    @Override
    public int add(int[] columns, double[] values, double measured, double variance, double skew, boolean weak) {
        double residual = measured;
        for (int k = 0; k < columns.length; k++) {
            residual -= values[k] * prior[columns[k]];
        }
        int row = undifferenced().add(columns, values, residual, variance, skew);
        if (weak) {
            undifferenced().markWeak(row, true);
        }
        return row;
    }

    private Rows undifferenced() {
        return options.doubleDifferences() ? space.single : space.rows;
    }
}
