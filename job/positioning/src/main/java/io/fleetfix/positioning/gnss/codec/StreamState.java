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
 * @param partial an unfinished RTCM epoch, as release 0.1.0 stored it; it is now part of the assembly
 * @param stationEcefM the station's position, as release 0.1.0 stored it; it is now part of the station
 * @param channels the GLONASS channels by slot, as {@link GlonassChannels} stores them
 * @param sensors null for a stream that has had no sensor message
 */
public record StreamState(
        byte[] pending,
        List<Page> pages,
        long gpsNs,
        @Nullable Epoch partial,
        @Nullable Vector3 stationEcefM,
        RtcmWeek week,
        EpochAssembler.Assembly assembly,
        StationMessages station,
        byte[] channels,
        EsfDecoder.@Nullable SensorState sensors) {

    public static final StreamState NEW = new StreamState(
            new byte[0],
            List.of(),
            0,
            null,
            null,
            RtcmWeek.NEW,
            EpochAssembler.Assembly.NEW,
            StationMessages.NEW,
            new byte[0],
            null);
}
