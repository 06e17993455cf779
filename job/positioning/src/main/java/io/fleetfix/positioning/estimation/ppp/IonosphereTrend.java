package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;
import static java.lang.Math.min;

/**
 * How one satellite's ionospheric delay has been changing, by the difference of its two phases. That difference holds
 * no geometry, so it shows a slip, and the trend carries the delay across one.
 *
 * @param delayM the delay on L1 that the last two phases gave, but for a constant; NaN without them
 * @param unrestM2PerS the variance by which the trend has missed, for each second
 * @param learntS for how long the trend has been followed, up to its memory
 * @param slant the last ratio of slant to vertical delay
 */
public record IonosphereTrend(double delayM, float rateMPerS, float unrestM2PerS, float learntS, float slant) {
    private static final double RATE_MEMORY_S = 60;
    private static final double UNREST_MEMORY_S = 120;
    private static final double START_UNREST_M2_PER_S = 2e-5;

    /** What the starting value counts for, against what is measured. */
    private static final double START_S = 10;

    /** How well the rate is known, per unit of slant, before and after it has been learnt. */
    private static final double START_RATE_M_PER_S = 0.002;

    private static final double LEARNT_RATE_M_PER_S = 0.0002;

    static IonosphereTrend start(double slant) {
        return new IonosphereTrend(Double.NaN, 0, (float) (START_UNREST_M2_PER_S * slant), 0, (float) slant);
    }

    /** The variance of {@code rateMPerS · elapsedS} as a forecast of the change. */
    double varianceM2(double elapsedS) {
        double rateSigmaMPerS = LEARNT_RATE_M_PER_S + START_RATE_M_PER_S / (1 + square(learntS / START_S));
        return unrestM2PerS * elapsedS + square(rateSigmaMPerS * slant * elapsedS);
    }

    /** The surprise is how far the delay lay from its forecast; NaN if that is not known. */
    IonosphereTrend after(double nowM, double surpriseM, double elapsedS, double slantNow) {
        if (Double.isNaN(surpriseM)) {
            return new IonosphereTrend(nowM, rateMPerS, unrestM2PerS, learntS, (float) slantNow);
        }
        double unrestShare = learntS == 0 ? 0 : elapsedS / (elapsedS + START_S + learntS);
        return new IonosphereTrend(
                nowM,
                (float) (rateMPerS + surpriseM / (elapsedS + min(learntS, RATE_MEMORY_S))),
                (float) (unrestM2PerS + unrestShare * (square(surpriseM) / elapsedS - unrestM2PerS)),
                (float) min(UNREST_MEMORY_S, learntS + elapsedS),
                (float) slantNow);
    }
}
