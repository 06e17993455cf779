package io.fleetfix.positioning.estimation.code;

import static java.lang.Math.max;
import static java.lang.Math.min;

import java.util.List;

/**
 * When to believe the codes rather than the filter. Doubt is the time for which most codes have contradicted it. A
 * filter that they have long confirmed starts below zero: where it meets a street of reflections, a fresh start would
 * only settle on those. A filter that has just started may itself be on reflections, and has no such credit.
 */
final class DivergenceMonitor {
    /** With this much the filter restarts. */
    static final double MAX_S = 3;

    private static final double MAX_CREDIT_S = 30;

    /** These are shares of the codes' weight. Reflections spare some codes; a wrong position spares almost none. */
    private static final double CONFIRMING = 0.7;

    private static final double CONTRADICTING = 0.3;
    private static final double REFUTING = 0.1;

    /** So few codes fit any position. */
    private static final int UNTELLING_SIGNALS = 4;

    private DivergenceMonitor() {}

    static double afterS(FilterState before, Estimate estimate, double elapsedS) {
        // Other corrections may put the same codes metres away, and then the credit is void.
        double beforeS = estimate.ranges().mode() == before.mode() ? before.doubtS() : max(0, before.doubtS());
        List<SignalUse> signals = estimate.signals();
        if (signals.size() <= UNTELLING_SIGNALS) {
            return min(0, beforeS + elapsedS);
        }
        double accepted = 0;
        for (SignalUse use : signals) {
            accepted += use.codeWeight();
        }
        double share = accepted / signals.size();
        if (share < CONTRADICTING) {
            return (share < REFUTING ? max(0, beforeS) : beforeS) + elapsedS;
        }
        return max(-MAX_CREDIT_S, min(0, beforeS) - (share > CONFIRMING ? elapsedS : 0));
    }
}
