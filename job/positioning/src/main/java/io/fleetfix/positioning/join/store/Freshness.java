package io.fleetfix.positioning.join.store;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.GpsTime;

/**
 * Whether one source's clock or base corrections are recent.
 *
 * @param newestGpsNs 0 for a source that sends neither
 * @param freshSinceMs while stale: since when it has been delivering in time again; 0 if it is not
 */
public record Freshness(long newestGpsNs, boolean stale, long freshSinceMs) {
    static final Freshness NEW = new Freshness(0, false, 0);

    /** A stale source must deliver in time for this long before its alert is cleared. */
    private static final long RECOVERY_MS = 10_000;

    long deadlineMs(long limitMs) {
        return newestGpsNs == 0 || stale ? Long.MAX_VALUE : GpsTime.toUnixMs(newestGpsNs) + limitMs;
    }

    Freshness expired() {
        return new Freshness(newestGpsNs, true, 0);
    }

    Freshness received(long gpsNs, long nowMs, long limitMs) {
        long newest = max(newestGpsNs, gpsNs);
        if (!stale) {
            return new Freshness(newest, false, 0);
        }
        if (nowMs - GpsTime.toUnixMs(newest) > limitMs / 2) {
            return new Freshness(newest, true, 0);
        }
        boolean unbroken = freshSinceMs != 0 && nowMs - GpsTime.toUnixMs(newestGpsNs) <= limitMs;
        long sinceMs = unbroken ? freshSinceMs : nowMs;
        return nowMs - sinceMs >= RECOVERY_MS ? new Freshness(newest, false, 0) : new Freshness(newest, true, sinceMs);
    }
}
