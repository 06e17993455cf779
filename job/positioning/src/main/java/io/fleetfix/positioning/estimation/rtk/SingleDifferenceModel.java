package io.fleetfix.positioning.estimation.rtk;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.MeasurementModel;
import io.fleetfix.positioning.estimation.kalman.Measurements;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.List;

/**
 * A single difference measures the offset, one clock, the atmosphere and its own ambiguity. One clock serves all signals,
 * because what a receiver adds to each band is constant, and goes into the ambiguities. So the rows are independent.
 */
final class SingleDifferenceModel implements MeasurementModel, StateBlock {
    /** The rover's clock less the base's, free at every epoch. The key is also the state's index. */
    static final int CLOCK = 4;

    /** Far more than anything else in a row can be unknown by. */
    private static final double FREE_M2 = 30 * 30;

    /** The zenith delay falls by this for each metre of height. */
    private static final double LAPSE = 3e-4;

    private final List<SingleDifference> phases;
    private final PhaseErrors errors;

    /** A row: {@code values} · x[{@code columns}]. */
    record Row(int[] columns, double[] values) {}

    SingleDifferenceModel(List<SingleDifference> phases, PhaseErrors errors) {
        this.phases = phases;
        this.errors = errors;
    }

    static Row row(Gaussian x, SingleDifference phase) {
        Vector3 sight = phase.sightNed();
        double slant = Troposphere.slant(phase.sinElevation());
        int p = OffsetBlock.OFFSET;
        int[] columns = {
            p,
            p + 1,
            p + 2,
            TroposphereBlock.ZENITH,
            CLOCK,
            x.indexOf(phase.key()),
            x.indexOf(SlantDelayBlock.key(phase.satellite()))
        };
        // The ionosphere advances a phase.
        double[] values = {-sight.x(), -sight.y(), -sight.z() + LAPSE * slant, slant, 1, 1, -phase.ionosphereScale()};
        return new Row(columns[columns.length - 1] < 0 ? Arrays.copyOf(columns, columns.length - 1) : columns, values);
    }

    /** The phase less what these states make of it. */
    static double residualM(Gaussian x, SingleDifference phase) {
        Row row = row(x, phase);
        double residualM = phase.phaseM();
        for (int k = 0; k < row.columns().length; k++) {
            residualM -= row.values()[k] * x.mean(row.columns()[k]);
        }
        return residualM;
    }

    @Override
    public void declare(StateLayout layout) {
        layout.needOnce(CLOCK, 1);
    }

    @Override
    public void predict(Gaussian x) {
        x.addVariance(CLOCK, FREE_M2);
    }

    /** Starts the clock from the phases that go on, and then the new ambiguities from the clock. */
    @Override
    public void align(Gaussian x) {
        double[] residualsM = new double[phases.size()];
        Arrays.setAll(
                residualsM, i -> x.isNew(x.indexOf(phases.get(i).key())) ? Double.NaN : residualM(x, phases.get(i)));
        double clockM = Median.ofKnown(residualsM);
        x.set(CLOCK, Double.isNaN(clockM) ? 0 : clockM);
        for (SingleDifference phase : phases) {
            int state = x.indexOf(phase.key());
            if (x.isNew(state)) {
                x.set(state, x.mean(state) + residualM(x, phase));
                x.addVariance(state, FREE_M2);
            }
        }
    }

    @Override
    public void measure(Gaussian x, Measurements out) {
        for (SingleDifference phase : phases) {
            Row row = row(x, phase);
            out.add(row.columns(), row.values(), phase.phaseM(), errors.whiteM2(phase));
        }
    }
}
