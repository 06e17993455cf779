package io.fleetfix.positioning.join.timeline;

import io.fleetfix.positioning.estimation.step.VehicleState;
import io.fleetfix.positioning.gnss.codec.StreamState;
import org.jspecify.annotations.Nullable;

/**
 * One vehicle, between two of its records.
 *
 * @param lastMs when its last record was received
 * @param imu null unless it has sent IMU samples
 */
public record TimelineState(
        VehicleState vehicle,
        StreamState stream,
        Cadence cadence,
        long lastMs,
        RejectTracker conduct,
        @Nullable ImuQueue imu) {
    static final TimelineState NEW =
            new TimelineState(VehicleState.NEW, StreamState.NEW, Cadence.NEW, 0, RejectTracker.NEW, null);
}
