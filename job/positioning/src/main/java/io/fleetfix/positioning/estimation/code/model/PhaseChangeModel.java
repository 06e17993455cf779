package io.fleetfix.positioning.estimation.code.model;

import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.MeasurementModel;
import io.fleetfix.positioning.estimation.kalman.Measurements;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Time-differenced carrier phase: it measures the displacement since the last epoch to centimetres. It has a clock
 * state of its own, free at every epoch, because receivers differ in whether the phase jumps with the code's clock.
 */
public final class PhaseChangeModel implements MeasurementModel, StateBlock {
    /** The change of the receiver's clock since the last epoch. The key is also the state's index. */
    public static final int CLOCK = 13;

    private static final int[] COLUMNS = {
        MotionBlock.DISPLACEMENT, MotionBlock.DISPLACEMENT + 1, MotionBlock.DISPLACEMENT + 2, CLOCK
    };

    /** There are four unknowns. Any four phases fit perfectly, slips and all, and outweigh everything else. */
    private static final int LEAST_SATELLITES = 6;

    private static final double AGREEING_WEIGHT = 0.3;

    private final List<SignalResiduals> ranges;
    private final PhaseMemory.Changes changes;
    private final double[] changesM;
    private final double[] variancesM2;
    private final int[] rows;
    private boolean inUse;

    public PhaseChangeModel(List<SignalResiduals> ranges, PhaseMemory last, ErrorModel errors, double elapsedS) {
        this.ranges = ranges;
        changes = last.changes(ranges, elapsedS);
        changesM = changes.changesM();
        variancesM2 = new double[ranges.size()];
        for (int i = 0; i < variancesM2.length; i++) {
            variancesM2[i] = errors.phaseChangeVariance(ranges.get(i), elapsedS);
        }
        rows = new int[ranges.size()];
        inUse = enoughSatellites(this::isMeasured);
    }

    @Override
    public void declare(StateLayout layout) {
        layout.needOnce(CLOCK, 1);
    }

    @Override
    public void predict(Gaussian x) {
        x.addVariance(CLOCK, 1 + 4 * x.variance(MotionBlock.DISPLACEMENT));
    }

    @Override
    public void align(Gaussian x) {
        Vector3 displacementM = x.vector(MotionBlock.DISPLACEMENT);
        double[] residualsM = new double[rows.length];
        for (int i = 0; i < residualsM.length; i++) {
            residualsM[i] = residualM(i, displacementM);
        }
        double commonM = Median.ofKnown(residualsM);
        x.set(CLOCK, Double.isNaN(commonM) ? 0 : commonM);
    }

    @Override
    public void measure(Gaussian x, Measurements out) {
        double[] values = new double[COLUMNS.length];
        for (int i = 0; inUse && i < rows.length; i++) {
            if (isMeasured(i)) {
                LineOfSight.derivatives(ranges.get(i), values);
                rows[i] = out.add(COLUMNS, values, changesM[i], variancesM2[i], 1, LineOfSight.isWeak(ranges.get(i)));
            }
        }
    }

    @Override
    public boolean isCorroborated(double[] weights) {
        if (inUse && !enoughSatellites(i -> weight(i, weights) > AGREEING_WEIGHT)) {
            inUse = false;
            return false;
        }
        return true;
    }

    /** What the next epoch needs, for an antenna that is at this offset from the linearisation point. */
    public PhaseMemory memory(Vector3 offsetNedM) {
        return PhaseMemory.of(ranges, changes, offsetNedM);
    }

    /** The weight of the i-th signal's change of phase; NaN if it was not used. */
    public double weight(int signal, double[] weights) {
        return inUse && isMeasured(signal) ? weights[rows[signal]] : Double.NaN;
    }

    /** What this displacement leaves of the i-th signal's change of phase, used or not; NaN if there is none. */
    public double residualM(int signal, Vector3 displacementNedM) {
        return changesM[signal] + ranges.get(signal).sightNed().dot(displacementNedM);
    }

    public double sigmaM(int signal) {
        return sqrt(variancesM2[signal]);
    }

    private boolean isMeasured(int signal) {
        return !Double.isNaN(changesM[signal] + variancesM2[signal]);
    }

    private boolean enoughSatellites(IntPredicate counts) {
        int satellites = 0;
        int last = -1;
        for (int i = 0; i < ranges.size() && satellites < LEAST_SATELLITES; i++) {
            if (ranges.get(i).satellite().index() != last && counts.test(i)) {
                satellites++;
                last = ranges.get(i).satellite().index();
            }
        }
        return satellites == LEAST_SATELLITES;
    }
}
