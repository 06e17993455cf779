package io.fleetfix.service.history;

import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/** What history keeps of a solution's signals. Both figures are NaN for a solution that reports fewer than four. */
final class SkyDigest {

    private static final int LEAST_SIGNALS = 4;

    private SkyDigest() {}

    /** The mean strength of the four strongest signals. They come from high up, so buildings hardly change it. */
    static double cn0DbHz(Solution solution) {
        double[] risingDbHz = sorted(solution, SignalReport::cn0DbHz);
        return risingDbHz.length < LEAST_SIGNALS
                ? Double.NaN
                : Arrays.stream(risingDbHz)
                                .skip(risingDbHz.length - LEAST_SIGNALS)
                                .sum()
                        / LEAST_SIGNALS;
    }

    /** The size that three in four of the codes' residuals stay within. Reflections raise it, and one fault does not. */
    static double codeResidualM(Solution solution) {
        double[] risingM = sorted(solution, signal -> Math.abs(signal.residualM()));
        return risingM.length < LEAST_SIGNALS ? Double.NaN : risingM[3 * risingM.length / 4];
    }

    private static double[] sorted(Solution solution, ToDoubleFunction<SignalReport> value) {
        return solution.signals().isEmpty()
                ? new double[0]
                : solution.signals().stream()
                        .mapToDouble(value)
                        .filter(Double::isFinite)
                        .sorted()
                        .toArray();
    }
}
