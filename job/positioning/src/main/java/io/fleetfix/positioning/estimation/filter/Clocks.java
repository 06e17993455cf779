package io.fleetfix.positioning.estimation.filter;

import static java.lang.Math.abs;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.ranging.SignalResiduals;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/** Starts the receiver's clock states from the measurements, and follows their steps. */
final class Clocks {
    private static final double START_M2 = 100 * 100;
    private static final double NEAR_M2 = 1;

    /** A common residual beyond this, and beyond the clock's own uncertainty, is a step of the clock. */
    private static final double STEP_M = 50;

    private static final double STEP_SIGMAS = 5;

    /** Likewise for the drift. */
    private static final double DRIFT_STEP_M_PER_S = 20;

    private Clocks() {}

    static void align(Gaussian x, List<Code> codes) {
        followStep(x, codes);
        startNew(x, codes);
        followDriftStep(x, codes);
    }

    private static void followStep(Gaussian x, List<Code> codes) {
        Vector3 offsetM = x.vector(States.POSITION);
        int[] running = Prediction.runningClocks(x);
        if (running.length == 0) {
            return;
        }
        double[] residualsM = new double[codes.size()];
        for (int i = 0; i < residualsM.length; i++) {
            int clock = x.indexOf(codes.get(i).clockKey());
            residualsM[i] = x.covariance(clock, clock) == 0 ? Double.NaN : codeM(codes.get(i), offsetM) - x.mean[clock];
        }
        double stepM = medianBeyond(residualsM, STEP_M + STEP_SIGMAS * sqrt(x.covariance(running[0], running[0])));
        if (stepM != 0) {
            for (int clock : running) {
                x.mean[clock] += stepM;
            }
            Prediction.addToAll(x, running, START_M2);
        }
    }

    private static void startNew(Gaussian x, List<Code> codes) {
        Vector3 offsetM = x.vector(States.POSITION);
        for (Code first : codes) {
            int clock = x.indexOf(first.clockKey());
            if (x.covariance(clock, clock) != 0) {
                continue;
            }
            int near = x.indexOf(States.nearClock(first.clockKey()));
            if (near >= 0 && x.covariance(near, near) > 0) {
                x.accumulate(clock, near, 1);
                Prediction.addVariance(x, clock, NEAR_M2);
            } else {
                x.mean[clock] = median(codes.stream()
                        .filter(code -> code.clockKey() == first.clockKey())
                        .mapToDouble(code -> codeM(code, offsetM))
                        .toArray());
                Prediction.addVariance(x, clock, START_M2);
            }
        }
    }

    private static void followDriftStep(Gaussian x, List<Code> codes) {
        Vector3 velocity = x.vector(States.VELOCITY);
        double[] residualsMPerS = new double[codes.size()];
        for (int i = 0; i < residualsMPerS.length; i++) {
            SignalResiduals range = codes.get(i).range();
            residualsMPerS[i] = range.rateMPerS() + range.sightNed().dot(velocity) - x.mean[States.DRIFT];
        }
        double driftStep = medianBeyond(
                residualsMPerS, DRIFT_STEP_M_PER_S + STEP_SIGMAS * sqrt(x.covariance(States.DRIFT, States.DRIFT)));
        if (driftStep != 0) {
            x.mean[States.DRIFT] += driftStep;
            Prediction.addVariance(x, States.DRIFT, DRIFT_STEP_M_PER_S * DRIFT_STEP_M_PER_S);
        }
    }

    /** The phase's clock is free at every epoch, because receivers differ in whether it steps with the code's. */
    static void alignPhase(Gaussian x, List<Code> codes, double[] stepsM) {
        Vector3 stepM = x.vector(States.STEP);
        double[] residualsM = new double[stepsM.length];
        for (int i = 0; i < stepsM.length; i++) {
            residualsM[i] = stepsM[i] + codes.get(i).range().sightNed().dot(stepM);
        }
        double commonM = median(residualsM);
        x.mean[States.STEP_CLOCK] = Double.isNaN(commonM) ? 0 : commonM;
        Prediction.addVariance(x, States.STEP_CLOCK, 1 + 4 * x.covariance(States.STEP, States.STEP));
    }

    private static double codeM(Code code, Vector3 offsetNedM) {
        return code.range().codeM() + code.range().sightNed().dot(offsetNedM);
    }

    /** The median if it is further than this from zero, else 0. Nearly always a count shows that, with no sorting. */
    private static double medianBeyond(double[] values, double limit) {
        int lead = 0;
        for (double value : values) {
            lead += abs(value) <= limit ? 1 : Double.isNaN(value) ? 0 : -1;
        }
        double median = lead > 0 ? 0 : median(values);
        return abs(median) > limit ? median : 0;
    }

    /** Over the values that are not NaN; NaN if there are none. It reorders them. */
    private static double median(double[] values) {
        int count = 0;
        for (double value : values) {
            values[count] = value;
            count += Double.isNaN(value) ? 0 : 1;
        }
        return count == 0 ? Double.NaN : Median.of(values, count);
    }
}
