package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.tuning.Slips;
import io.fleetfix.positioning.estimation.tuning.Tuning;

/**
 * How one satellite's slant delay has been changing, by the difference of its two phases. That difference holds no
 * geometry, so it shows a slip, and the trend carries the delay across one.
 *
 * @param unrestM2PerS the variance by which the trend has missed, for each second
 * @param learntS for how long the trend has been followed, up to its memory
 * @param slant the last ratio of slant to vertical delay
 */
public record IonosphereTrend(float rateMPerS, float unrestM2PerS, float learntS, float slant) {

    static IonosphereTrend start(double slant, Tuning.Ionosphere tuning) {
        return new IonosphereTrend(0, (float) (tuning.unrestM2PerS() * slant), 0, (float) slant);
    }

    /** Until a rate has been learnt, the delay is taken to follow the length of the ray. */
    double changeM(double delayM, double elapsedS, double slantNow) {
        return learntS > 0 ? rateMPerS * elapsedS : delayM * (slantNow / slant - 1);
    }

    /** The variance of that forecast. */
    double varianceM2(double elapsedS, Slips tuning) {
        double rateSigmaMPerS =
                tuning.learntRateMPerS() + tuning.startRateMPerS() / (1 + square(learntS / tuning.trendStartS()));
        return unrestM2PerS * elapsedS + square(rateSigmaMPerS * slant * elapsedS);
    }

    /** The surprise is how far the delay lay from its forecast; NaN if that is not known. */
    IonosphereTrend after(double forecastM, double surpriseM, double elapsedS, double slantNow, Slips tuning) {
        if (Double.isNaN(surpriseM)) {
            return new IonosphereTrend(rateMPerS, unrestM2PerS, learntS, (float) slantNow);
        }
        double unrestShare = learntS == 0 ? 0 : elapsedS / (elapsedS + tuning.trendStartS() + 2 * learntS);
        return new IonosphereTrend(
                (float) (forecastM / elapsedS + surpriseM / (elapsedS + learntS)),
                (float) (unrestM2PerS + unrestShare * (square(surpriseM) / elapsedS - unrestM2PerS)),
                (float) min(tuning.trendS(), learntS + elapsedS),
                (float) slantNow);
    }
}
