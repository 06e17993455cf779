package io.fleetfix.positioning.gnss.codec;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a decoder holds between two pieces of one stream.
 *
 * @param pending the start of a frame
 * @param gpsNs the time of the last complete epoch; 0 before the first
 * @param partial an RTCM epoch whose last message is still to come
 * @param stationEcefM the position from the last message 1005 or 1006
 */
public record StreamState(
        byte[] pending,
        List<Page> pages,
        long gpsNs,
        @Nullable Epoch partial,
        @Nullable Vector3 stationEcefM,
        RtcmWeek week) {
    public static final StreamState NEW = new StreamState(new byte[0], List.of(), 0, null, null, RtcmWeek.NEW);
}
