package io.fleetfix.positioning.estimation.code.model;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.MeasurementModel;
import io.fleetfix.positioning.estimation.kalman.Measurements;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import java.util.Arrays;
import java.util.List;

/** A code measures the position, its clock offset, and perhaps the ionosphere and its own multipath. */
public final class CodeModel implements MeasurementModel {
    private static final int MOST_COLUMNS = 8;

    private final List<Code> codes;
    private final ClockBlock clocks;
    private final Tuning.Multipath multipath;
    private final double elapsedS;
    private final int[] rows;
    private double correlation;

    /** In a filter's first epoch, no time has elapsed. */
    public CodeModel(List<Code> codes, ClockBlock clocks, Tuning.Multipath multipath, double elapsedS) {
        this.codes = codes;
        this.clocks = clocks;
        this.multipath = multipath;
        this.elapsedS = elapsedS;
        rows = new int[codes.size()];
    }

    @Override
    public void measure(Gaussian x, Measurements out) {
        correlation = elapsedS == 0
                ? 0
                : multipath.correlation(elapsedS, x.vector(MotionBlock.VELOCITY).norm());
        int p = MotionBlock.POSITION;
        int ionosphere = x.indexOf(IonosphereBlock.FIRST);
        int[] plain = {p, p + 1, p + 2, 0};
        int[] full = {p, p + 1, p + 2, 0, ionosphere, ionosphere + 1, ionosphere + 2};
        double[] values = new double[MOST_COLUMNS];
        for (int i = 0; i < rows.length; i++) {
            Code code = codes.get(i);
            int[] columns = code.seesIonosphere() ? full : plain;
            columns[3] = x.indexOf(clocks.key(i));
            LineOfSight.derivatives(code.range(), values);
            if (code.seesIonosphere()) {
                IonosphereBlock.derivatives(code.range(), values, 4);
            }
            if (code.multipathStateM2() > 0) {
                columns = Arrays.copyOf(columns, columns.length + 1);
                columns[columns.length - 1] = x.indexOf(MultipathBlock.key(code));
                values[columns.length - 1] = 1;
            }
            rows[i] = out.add(
                    columns,
                    values,
                    code.range().codeM(),
                    code.error().totalM2(),
                    code.error().skew(),
                    LineOfSight.isWeak(code.range()));
        }
    }

    /** Over many epochs, an error with correlation ρ from one to the next averages out like white noise of (1 + ρ)/(1 − ρ) times its variance. */
    @Override
    public void discount(double[] weights) {
        for (int i = 0; i < rows.length; i++) {
            ErrorModel.CodeError error = codes.get(i).error();
            weights[rows[i]] *=
                    error.totalM2() / (error.whiteM2() + error.correlatedM2() * (1 + correlation) / (1 - correlation));
        }
    }
}
