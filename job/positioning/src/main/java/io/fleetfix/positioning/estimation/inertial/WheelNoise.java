package io.fleetfix.positioning.estimation.inertial;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.codec.WheelSample;

/**
 * The scatter of a vehicle's wheel speeds, in their own unit. A tick may be 2 cm or 40 cm, so it is learned: a vehicle's
 * speed is smooth, and the second difference of white noise has six times its variance.
 *
 * @param gpsNs the time of the last sample
 * @param count how many samples stand behind the variance
 */
public record WheelNoise(long gpsNs, double last, double beforeLast, int count, double variance) {
    public static final WheelNoise UNKNOWN = new WheelNoise(0, 0, 0, 0, 0);

    private static final int MEMORY = 300;
    private static final double SPIKE_SIGMAS = 5;

    /** Goes on from the same samples, but has learned no more than the earlier one had. */
    public WheelNoise knowing(WheelNoise earlier) {
        return new WheelNoise(gpsNs, last, beforeLast, earlier.count, earlier.variance);
    }

    public WheelNoise with(WheelSample sample) {
        double speed = abs(sample.speed());
        double bend = speed - 2 * last + beforeLast;
        // One wild value must not make the wheels worthless for minutes.
        double median = max(min(speed, last), min(max(speed, last), beforeLast));
        double square = min(bend * bend / 6, median * median + SPIKE_SIGMAS * SPIKE_SIGMAS * variance);
        return new WheelNoise(
                sample.gpsNs(),
                speed,
                last,
                min(count + 1, MEMORY),
                count < 2 ? 0 : variance + (square - variance) / (count - 1));
    }
}
