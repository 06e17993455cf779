package io.fleetfix.positioning.gnss.codec;

import io.fleetfix.positioning.gnss.Epoch;

/** Reads the time of a single frame of observations, for what sorts a stream's frames and decodes nothing else. */
public final class EpochTag {

    private EpochTag() {}

    /**
     * 0 if the intact frame holds no observations, or makes no sense.
     *
     * @param nowGpsNs RTCM's time of week, or GLONASS's of the day, is taken to be the nearest to this
     */
    public static long gpsNs(byte[] frame, long nowGpsNs) {
        try {
            if (Ubx.begins(frame)) {
                int type = Ubx.type(frame);
                Epoch epoch = type == Ubx.RXM_RAWX
                        ? Ubx.epoch(Ubx.payload(frame))
                        : type == Ubx.RXM_RAW ? Ubx.oldEpoch(Ubx.payload(frame)) : null;
                return epoch == null ? 0 : epoch.gpsNs();
            }
            return frame[0] == Framer.RTCM ? rtcmGpsNs(new Bits(frame, 3, frame.length - 3), nowGpsNs) : 0;
        } catch (RuntimeException senseless) {
            return 0;
        }
    }

    private static long rtcmGpsNs(Bits b, long nowGpsNs) {
        int type = b.count(12);
        GlonassChannels channels =
                new GlonassChannels(StreamState.NEW.channels(), any -> StreamDecoder.UNKNOWN_CHANNEL);
        if (type == 1004 || type == 1012) {
            return RtcmObservations.legacy(type == 1012, b, nowGpsNs, channels).gpsNs();
        }
        return RtcmObservations.isMsm(type)
                ? RtcmObservations.msm(type, b, nowGpsNs, channels).gpsNs()
                : 0;
    }
}
