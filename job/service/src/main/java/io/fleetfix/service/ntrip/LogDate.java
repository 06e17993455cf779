package io.fleetfix.service.ntrip;

import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.RtcmWeek;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the week of an RTCM log, whose observations state only a time of week. The job solves each epoch as it comes,
 * so the log's start is held back here until its first ephemerides have told the week.
 */
final class LogDate implements StreamDecoder.Listener {
    /** Over an hour of MSM7 at 1 Hz. */
    private static final int MAX_HELD_BYTES = 4 << 20;

    /** Searching garbage for frames is slow, and this is the thread of every upload. */
    private static final int MAX_DAMAGED_BYTES = 8 << 10;

    private static final int SLICE_BYTES = 2 << 10;

    /** The median of these is taken, because a receiver also repeats the outdated ones of satellites that have set. */
    private static final int ENOUGH_EPHEMERIDES = 9;

    private final @Nullable LocalDate given;
    private final StreamDecoder decoder = new StreamDecoder(StreamState.NEW, this);
    private final List<Long> statedGpsNs = new ArrayList<>();

    /** Of other systems, whose week fields have been seen wrong. They count only in a log without those of GPS. */
    private final List<Long> othersGpsNs = new ArrayList<>();

    private long readBytes;
    private long damagedBytes;
    private boolean rtcm;
    private boolean ubx;

    /** @param given the day on which the log begins, if its sender has said so */
    LogDate(@Nullable LocalDate given) {
        this.given = given;
    }

    /** Reads the log's next piece, and says whether a further one could still tell the week. */
    boolean wantsMoreAfter(byte[] piece) {
        for (int at = 0; at < piece.length && isOpen(); at += SLICE_BYTES) {
            decoder.feed(Arrays.copyOfRange(piece, at, min(piece.length, at + SLICE_BYTES)), 0);
        }
        readBytes += piece.length;
        return isOpen() && rtcm && readBytes < MAX_HELD_BYTES;
    }

    /** What goes before the log's first byte; empty if it needs nothing, or if its week is unknown. */
    byte[] heading() {
        if (given != null) {
            return RtcmWeek.heading(GpsTime.ofCalendar(given.atTime(LocalTime.NOON)));
        }
        List<Long> timesGpsNs = statedGpsNs.isEmpty() ? othersGpsNs : statedGpsNs;
        return ubx || timesGpsNs.isEmpty()
                ? new byte[0]
                : RtcmWeek.heading(timesGpsNs.stream().sorted().toList().get(timesGpsNs.size() / 2));
    }

    /** Whether the job would have to guess. */
    boolean isUnknown() {
        return rtcm && !ubx && heading().length == 0;
    }

    @Override
    public void frame(String type, int length) {
        rtcm |= type.startsWith("RTCM");
        ubx |= type.startsWith("UBX RXM-RAW");
    }

    @Override
    public void corrections(String provider, List<Correction> corrections) {
        for (Correction correction : corrections) {
            if (correction instanceof Ephemeris ephemeris && ephemeris.healthy()) {
                (ephemeris.satellite().constellation() == Constellation.GPS ? statedGpsNs : othersGpsNs)
                        .add(ephemeris.gpsNs());
            }
        }
    }

    @Override
    public void epoch(Station station, Epoch epoch) {}

    @Override
    public void damaged(byte[] bytes, String reason) {
        damagedBytes += bytes.length;
    }

    private boolean isOpen() {
        return given == null && !ubx && statedGpsNs.size() < ENOUGH_EPHEMERIDES && damagedBytes < MAX_DAMAGED_BYTES;
    }
}
