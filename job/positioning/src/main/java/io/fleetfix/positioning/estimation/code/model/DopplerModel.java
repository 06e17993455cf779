package io.fleetfix.positioning.estimation.code.model;

import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.MeasurementModel;
import io.fleetfix.positioning.estimation.kalman.Measurements;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/** A Doppler measures the velocity along the line of sight, and the clock's drift. */
public final class DopplerModel implements MeasurementModel {
    private static final int[] COLUMNS = {
        MotionBlock.VELOCITY, MotionBlock.VELOCITY + 1, MotionBlock.VELOCITY + 2, ClockBlock.DRIFT
    };

    private final List<SignalResiduals> ranges;
    private final ErrorModel errors;
    private final int[] rows;

    public DopplerModel(List<SignalResiduals> ranges, ErrorModel errors) {
        this.ranges = ranges;
        this.errors = errors;
        rows = new int[ranges.size()];
    }

    @Override
    public void measure(Gaussian x, Measurements out) {
        double[] values = new double[COLUMNS.length];
        for (int i = 0; i < rows.length; i++) {
            SignalResiduals range = ranges.get(i);
            LineOfSight.derivatives(range, values);
            rows[i] = Double.isNaN(range.rateMPerS())
                    ? Measurements.ABSENT
                    : out.add(
                            COLUMNS,
                            values,
                            range.rateMPerS(),
                            errors.dopplerVariance(range),
                            1,
                            LineOfSight.isWeak(range));
        }
    }

    /** What this velocity leaves of the i-th signal's Doppler; NaN if it had none. */
    public double residualMPerS(int signal, Vector3 velocityNedMPerS) {
        return ranges.get(signal).rateMPerS() + ranges.get(signal).sightNed().dot(velocityNedMPerS);
    }

    public double sigmaMPerS(int signal) {
        return sqrt(errors.dopplerVariance(ranges.get(signal)));
    }

    /** The weight of the i-th signal's Doppler; NaN if it had none. */
    public double weight(int signal, double[] weights) {
        return rows[signal] == Measurements.ABSENT ? Double.NaN : weights[rows[signal]];
    }
}
