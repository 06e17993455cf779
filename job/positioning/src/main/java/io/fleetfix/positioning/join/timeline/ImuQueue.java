package io.fleetfix.positioning.join.timeline;

import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import java.util.List;

/**
 * A vehicle's IMU samples and epochs that wait for each other.
 *
 * @param batchAtMs when samples last came; 0 if no more are expected
 * @param solvedGpsNs the time of the last solution
 * @param intervalNs the vehicle's time between epochs; 0 until it is known
 * @param lastGapNs the time between its last two
 */
public record ImuQueue(
        List<ImuSample> samples,
        List<Waiting> waiting,
        long batchAtMs,
        long solvedGpsNs,
        long intervalNs,
        long lastGapNs,
        List<WheelSample> wheels) {
    static final ImuQueue NEW = new ImuQueue(List.of(), List.of(), 0, 0, 0, 0, List.of());

    /** An epoch whose samples have not come yet, with the timing of the one before it. */
    public record Waiting(Epoch epoch, long receivedAtMs, Cadence last) {}
}
