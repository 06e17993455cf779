package io.fleetfix.positioning.join.timeline;

import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.gnss.GpsTime;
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

    /**
     * RTCM gives only a time of week. Until a log states its week, it is taken to be of the last seven days.
     *
     * @param sharedGpsNs the time of the newest GPS ephemeris from any source, or 0
     */
    public static long weekReferenceGpsNs(long nowMs, long sharedGpsNs) {
        long middleGpsNs = GpsTime.ofUnixMs(nowMs) + RecordContext.AHEAD_NS - GpsTime.WEEK_NS / 2;
        return sharedGpsNs == 0 ? middleGpsNs : min(sharedGpsNs, middleGpsNs);
    }

    static Backlog of(String upload) {
        return new Backlog(upload, StreamState.NEW, VehicleState.NEW, 0, 0, null);
    }
}
