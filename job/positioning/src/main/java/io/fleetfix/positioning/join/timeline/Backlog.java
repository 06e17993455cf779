package io.fleetfix.positioning.join.timeline;

import io.fleetfix.positioning.estimation.step.VehicleState;
import io.fleetfix.positioning.gnss.codec.StreamState;

/**
 * A filter for late epochs: those of one posted log, or those that come between the live upload's own.
 *
 * @param upload the posted log's id; empty for the live upload
 * @param stream the posted log's decoder
 * @param gpsNs the tag of its last solved epoch
 * @param lastMs when it last got something
 */
public record Backlog(String upload, StreamState stream, VehicleState vehicle, long gpsNs, long lastMs) {
    static final String LIVE_UPLOAD = "";

    static Backlog of(String upload) {
        return new Backlog(upload, StreamState.NEW, VehicleState.NEW, 0, 0);
    }
}
