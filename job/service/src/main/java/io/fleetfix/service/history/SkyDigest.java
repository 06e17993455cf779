package io.fleetfix.service.history;

import io.fleetfix.positioning.join.timeline.StrengthReport;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;

/** What history keeps of a solution's signals. Both figures are NaN for a solution that reports fewer than four. */
final class SkyDigest {

    private static final int LEAST_SIGNALS = 4;

    private SkyDigest() {}

    static double cn0DbHz(Solution solution) {
        return solution.signals().isEmpty()
                ? Double.NaN
                : StrengthReport.strongestDbHz(solution.signals().stream().mapToDouble(SignalReport::cn0DbHz));
    }

    /** The size that three in four of the codes' residuals stay within. Reflections raise it, and one fault does not. */
    static double codeResidualM(Solution solution) {
        if (solution.signals().isEmpty()) {
            return Double.NaN;
        }
        double[] risingM = solution.signals().stream()
                .mapToDouble(signal -> Math.abs(signal.residualM()))
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        return risingM.length < LEAST_SIGNALS ? Double.NaN : risingM[3 * risingM.length / 4];
    }
}
