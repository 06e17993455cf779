package io.fleetfix.positioning.join.store;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import java.util.List;

/**
 * Corrections that were received together, validated and ready for every vehicle.
 *
 * @param sequence its place in the one order that all tasks share
 */
public record Block(long sequence, String source, long receivedAtMs, List<Correction> items) {

    /** A vehicle may upload this long after its epochs and still get their corrections. */
    public static final long BACKLOG_MS = 2 * 3_600_000L;

    /** Most of a base's data is too much for the backlog window. It is kept this long from when it was received. */
    private static final long BRIEF_MS = 600_000;

    static boolean isBrief(Correction item) {
        return item instanceof BasePhases || (item instanceof BaseLines lines && !lines.lasting());
    }

    /** When its last correction expires. */
    long expiresAtMs() {
        return items.stream().mapToLong(this::expiresAtMs).max().orElse(receivedAtMs);
    }

    /** A correction of long ago that arrives now, as from a recording, is kept for the backlog window too. */
    public long expiresAtMs(Correction item) {
        if (isBrief(item)) {
            return receivedAtMs + BRIEF_MS;
        }
        return max(receivedAtMs, GpsTime.toUnixMs(item.validUntilGpsNs())) + BACKLOG_MS;
    }
}
