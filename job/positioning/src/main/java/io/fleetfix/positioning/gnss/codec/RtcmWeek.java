package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;
import static java.lang.Math.abs;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import java.util.Arrays;
import java.util.function.LongSupplier;

/**
 * Finds the week of RTCM messages that arrive live, most of which give only a time of week. If that fits their
 * arrival, they are of today. If not, they are a recording, and take the week that GPS ephemerides state. A
 * posted log can begin with a {@link #heading}, which settles the matter.
 *
 * @param statedGpsNs the time of the stream's last healthy GPS ephemeris, by its own week number; 0 if there was none.
 *     After a heading, it follows the log's observations
 */
public record RtcmWeek(Origin origin, long statedGpsNs) {
    static final RtcmWeek NEW = new RtcmWeek(Origin.UNKNOWN, 0);

    private static final long AHEAD_NS = 60 * NS_PER_S;
    private static final long BACKLOG_NS = 2 * 3600 * NS_PER_S;
    private static final long EPHEMERIS_NS = 6 * 3600 * NS_PER_S;

    private static final int SYSTEM_PARAMETERS = 1013;
    private static final int GPS_START_MJD = 44_244;

    /** A real station's message 1013 is not believed, because a wrong one would misdate its stream for good. */
    private static final int HEADING_STATION = 4095;

    /** What the stream's last observations, orbits or clocks showed. A stream of ephemerides alone never shows it. */
    public enum Origin {
        UNKNOWN,
        LIVE,
        RECORDED,
        DATED
    }

    /** A message 1013 that dates the log which follows it. The time must be within three days of the log's start. */
    public static byte[] heading(long gpsNs) {
        BitString frame = new BitString()
                .put(Framer.RTCM, 8)
                .put(9, 16) // The message's length in bytes
                .put(SYSTEM_PARAMETERS, 12)
                .put(HEADING_STATION, 12) // DF003
                .put(GPS_START_MJD + gpsNs / DAY_NS, 16) // DF051
                .put(gpsNs % DAY_NS / NS_PER_S, 17) // DF052
                .put(0, 5) // DF053: it announces no messages
                .put(255, 8) // DF054: the leap seconds are not given
                .put(0, 2);
        byte[] checked = frame.bytes();
        return frame.put(Checksums.crc24q(checked, 0, checked.length), 24).bytes();
    }

    /** A log's first bytes without their {@link #heading}, if they have one. */
    public static byte[] withoutHeading(byte[] start) {
        byte[] heading = heading(0);
        // The frame's header, the message's number and the station's id.
        int fixedBytes = 6;
        boolean headed = start.length >= heading.length && Arrays.equals(start, 0, fixedBytes, heading, 0, fixedBytes);
        return headed ? Arrays.copyOfRange(start, heading.length, start.length) : start;
    }

    /** What is known after this frame. */
    RtcmWeek after(byte[] frame, long arrivalGpsNs) {
        Bits b = payload(frame);
        int type = b.count(12);
        if (type == SYSTEM_PARAMETERS) {
            return equals(NEW) && b.count(12) == HEADING_STATION
                    ? new RtcmWeek(Origin.DATED, (b.count(16) - GPS_START_MJD) * DAY_NS + b.count(17) * NS_PER_S)
                    : this;
        }
        if (origin == Origin.DATED) {
            return new RtcmWeek(origin, followedGpsNs(type, b, arrivalGpsNs));
        }
        if (type == 1019) {
            Ephemeris ephemeris = requireNonNull(RtcmEphemerides.decode(type, b, 0));
            return ephemeris.healthy() ? new RtcmWeek(origin, ephemeris.gpsNs()) : this;
        }
        long timeOfWeekNs = timeOfWeekNs(type, b);
        if (timeOfWeekNs < 0) {
            return this;
        }
        return new RtcmWeek(isLive(timeOfWeekNs, arrivalGpsNs) ? Origin.LIVE : Origin.RECORDED, statedGpsNs);
    }

    /** Whether a time of week fits the arrival of its message. */
    static boolean isLive(long timeOfWeekNs, long arrivalGpsNs) {
        long ageNs = arrivalGpsNs - GpsTime.nearest(timeOfWeekNs, WEEK_NS, arrivalGpsNs);
        return ageNs >= -AHEAD_NS && ageNs <= BACKLOG_NS;
    }

    /**
     * A time within hours of this frame's own.
     *
     * @param sharedGpsNs the time of the newest GPS ephemeris from any source, or 0
     */
    long referenceGpsNs(byte[] frame, long arrivalGpsNs, LongSupplier sharedGpsNs) {
        if (origin == Origin.LIVE || (origin == Origin.UNKNOWN && isCurrentEphemeris(frame, arrivalGpsNs))) {
            return arrivalGpsNs;
        }
        long knownGpsNs = statedGpsNs != 0 ? statedGpsNs : origin == Origin.RECORDED ? sharedGpsNs.getAsLong() : 0;
        return knownGpsNs == 0 ? arrivalGpsNs : min(knownGpsNs, arrivalGpsNs);
    }

    /** Only an ephemeris can show that a log has paused for over half a week. An outdated one must not turn it back. */
    private long followedGpsNs(int type, Bits b, long arrivalGpsNs) {
        if (type == 1019) {
            Ephemeris ephemeris = requireNonNull(RtcmEphemerides.decode(type, b, 0));
            boolean later =
                    ephemeris.gpsNs() > statedGpsNs + DAY_NS && ephemeris.gpsNs() <= arrivalGpsNs + EPHEMERIS_NS;
            return ephemeris.healthy() && later ? ephemeris.gpsNs() : statedGpsNs;
        }
        long timeOfWeekNs = timeOfWeekNs(type, b);
        return timeOfWeekNs < 0 ? statedGpsNs : GpsTime.nearest(timeOfWeekNs, WEEK_NS, statedGpsNs);
    }

    /** Negative for a message that says nothing of now: GLONASS counts days, and biases may be dated half a day back. */
    private static long timeOfWeekNs(int type, Bits b) {
        if (type == 1004 || (RtcmObservations.isMsm(type) && type / 10 != 108)) {
            return b.skip(12).count(30) * NS_PER_MS;
        }
        int number = type == RtcmSsr.IGS ? b.skip(3).count(8) : type;
        return RtcmSsr.isOrbitOrClock(type, number) ? b.count(20) * NS_PER_S : -1;
    }

    private static boolean isCurrentEphemeris(byte[] frame, long arrivalGpsNs) {
        Bits b = payload(frame);
        int type = b.count(12);
        Ephemeris ephemeris = RtcmEphemerides.handles(type) ? RtcmEphemerides.decode(type, b, arrivalGpsNs) : null;
        return ephemeris == null || abs(ephemeris.gpsNs() - arrivalGpsNs) <= EPHEMERIS_NS;
    }

    private static Bits payload(byte[] frame) {
        return new Bits(frame, 3, frame.length - 3);
    }
}
