package io.fleetfix.positioning.join.timeline;

import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.gnss.codec.StreamState;
import org.jspecify.annotations.Nullable;

/**
 * A filter for late epochs: those of one posted log, or those that come between the live upload's own.
 *
 * @param upload the posted log's id; empty for the live upload
 * @param stream the posted log's decoder
 * @param gpsNs the tag of its last epoch that was no repeat
 * @param lastMs when it last got something
 * @param imu null unless the posted log holds IMU samples
 */
public record Backlog(
        String upload,
        StreamState stream,
        VehicleState vehicle,
        long gpsNs,
        long lastMs,
        @Nullable ImuQueue imu) {
    static final String LIVE_UPLOAD = "";

    static Backlog of(String upload) {
        return new Backlog(upload, StreamState.NEW, VehicleState.NEW, 0, 0, null);
    }
}
