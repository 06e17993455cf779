package io.fleetfix.positioning.join.store;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.GpsTime;

/**
 * Whether one source's clock or base corrections are recent.
 *
 * @param newestGpsNs 0 for a source that sends neither
 * @param freshSinceMs while stale: since when it has been delivering in time again; 0 if it is not
 * @param raisedGpsNs when it last became stale, which identifies that alert
 */
public record Freshness(long newestGpsNs, boolean stale, long freshSinceMs, long raisedGpsNs) {
    static final Freshness NEW = new Freshness(0, false, 0, 0);

    /** A stale source must deliver in time for this long before its alert is cleared. */
    private static final long RECOVERY_MS = 10_000;

    long deadlineMs(long limitMs) {
        return newestGpsNs == 0 || stale ? Long.MAX_VALUE : GpsTime.toUnixMs(newestGpsNs) + limitMs;
    }

    double ageS(long atMs) {
        return (atMs - GpsTime.toUnixMs(newestGpsNs)) / 1000.0;
    }

    Freshness expired(long atGpsNs) {
        return new Freshness(newestGpsNs, true, 0, atGpsNs);
    }

    Freshness received(long gpsNs, long nowMs, long limitMs) {
        long newest = max(newestGpsNs, gpsNs);
        if (!stale) {
            return new Freshness(newest, false, 0, raisedGpsNs);
        }
        if (nowMs - GpsTime.toUnixMs(newest) > limitMs / 2) {
            return new Freshness(newest, true, 0, raisedGpsNs);
        }
        boolean unbroken = freshSinceMs != 0 && nowMs - GpsTime.toUnixMs(newestGpsNs) <= limitMs;
        long sinceMs = unbroken ? freshSinceMs : nowMs;
        boolean recovered = nowMs - sinceMs >= RECOVERY_MS;
        return new Freshness(newest, !recovered, recovered ? 0 : sinceMs, raisedGpsNs);
    }
}
