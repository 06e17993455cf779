package io.fleetfix.positioning.estimation.code.model;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.log;

/**
 * How noisy one vehicle's receiver has shown itself to be, against the receiver that {@link Tuning} describes. It
 * outlasts restarts of the filter.
 *
 * @param logRatio the running mean of the logarithm of (size of the codes' residuals / their modelled size)
 * @param seconds how much time that mean stands for
 */
public record ReceiverNoise(double logRatio, double seconds) {
    /** The model itself counts as a few seconds of evidence. */
    public static final ReceiverNoise UNKNOWN = new ReceiverNoise(0, 5);

    private static final double MEMORY_S = 120;

    /** One wild epoch, as after a wrong start, counts as no more than this ratio. */
    private static final double MAX_RATIO = 20;

    /** Errors are taken to be no smaller than the model's, so a quiet stretch earns little credit. */
    private static final double LEAST_RATIO = 0.5;

    /** The receivers that the model was made for show this ratio, and up to the second in a street of reflections. */
    private static final double USUAL_RATIO = 0.9;

    private static final double STREET_RATIO = 1.5;

    /** What the sigmas of codes and position are multiplied by. It rises steeply from 1 until it has caught up with the ratio. */
    public double scale() {
        double ratio = exp(logRatio);
        double beyond = ratio / STREET_RATIO;
        return max(1, min(ratio / USUAL_RATIO, beyond * beyond * beyond));
    }

    /** Takes in an epoch whose residuals were this many times their sigmas, which held {@link #scale} already. */
    public ReceiverNoise after(double sigmas, double elapsedS) {
        double ratio = min(MAX_RATIO, max(LEAST_RATIO, sigmas * scale()));
        double totalS = seconds + elapsedS;
        return new ReceiverNoise(logRatio + (log(ratio) - logRatio) * elapsedS / totalS, min(MEMORY_S, totalS));
    }
}
