package io.fleetfix.service.ingest;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.codec.EpochTag;
import io.fleetfix.positioning.gnss.codec.Framer;
import io.fleetfix.service.export.LateLog;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/**
 * Parts one vehicle's upload into live frames and old ones. What has no time of its own, such as an IMU's samples or
 * damage, goes the way of the observations before it. No byte is dropped.
 */
final class BacklogSorter implements Framer.Listener {

    /** The topic's corrections are gone by then. Anything older is a recording that is being played. */
    private static final long OLDEST_NS = 30 * DAY_NS;

    /** Searching garbage for frames is slow, and this is the thread of every upload. */
    private static final int DAMAGED_BYTES_PER_MINUTE = 16 << 10;

    private static final int SLICE_BYTES = 2 << 10;

    private final ByteArrayOutputStream live = new ByteArrayOutputStream();
    private final ByteArrayOutputStream old = new ByteArrayOutputStream();
    private byte[] pending = new byte[0];
    private boolean inBacklog;
    private long tagGpsNs;
    private long presentGpsNs;
    private long damagedBytes;
    private long countedMinute;

    /** Whole frames, unless the stream is damaged. */
    record Sorted(byte[] live, byte[] old) {}

    /** The start of a frame is held back until the frame is whole. */
    Sorted sort(byte[] piece, long presentGpsNs, long nowMs) {
        this.presentGpsNs = presentGpsNs;
        if (nowMs / 60_000 != countedMinute) {
            countedMinute = nowMs / 60_000;
            damagedBytes = 0;
        }
        for (int at = 0; at < piece.length; at += SLICE_BYTES) {
            pending = Framer.joined(pending, Arrays.copyOfRange(piece, at, min(piece.length, at + SLICE_BYTES)));
            if (damagedBytes < DAMAGED_BYTES_PER_MINUTE) {
                pending = Framer.scan(pending, null, this);
            } else {
                // The job solves old epochs too, and no live one may be taken for such.
                inBacklog = false;
                passPending();
            }
        }
        return take();
    }

    /** What is still held back. */
    Sorted finish() {
        passPending();
        return take();
    }

    @Override
    public void frame(byte[] frame) {
        long gpsNs = EpochTag.gpsNs(frame, presentGpsNs);
        // The messages of one epoch stay together, though the present moves on and GLONASS tells no day.
        if (gpsNs != 0 && (tagGpsNs == 0 || Math.floorMod(gpsNs - tagGpsNs + NS_PER_S / 100, DAY_NS) > NS_PER_S / 50)) {
            tagGpsNs = gpsNs;
            inBacklog = presentGpsNs - gpsNs > LateLog.RECENT_NS && presentGpsNs - gpsNs < OLDEST_NS;
        }
        (inBacklog ? old : live).writeBytes(frame);
    }

    @Override
    public void damaged(byte[] bytes) {
        damagedBytes += bytes.length;
        (inBacklog ? old : live).writeBytes(bytes);
    }

    private void passPending() {
        (inBacklog ? old : live).writeBytes(pending);
        pending = new byte[0];
    }

    private Sorted take() {
        Sorted sorted = new Sorted(live.toByteArray(), old.toByteArray());
        live.reset();
        old.reset();
        return sorted;
    }
}
