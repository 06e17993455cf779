package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

/**
 * The timing of one vehicle's epochs.
 *
 * @param gpsNs the tag of the last accepted epoch; 0 before the first
 * @param receivedAtMs when that one was received
 * @param strayGpsNs the tag of the last epoch that was rejected as too old
 * @param strays how many of those followed each other as a receiver's epochs would
 * @param jumpAtMs when the time last jumped, while that alert is raised; else 0
 */
public record Cadence(long gpsNs, long receivedAtMs, boolean silent, long strayGpsNs, int strays, long jumpAtMs) {
    static final Cadence NEW = new Cadence(0, 0, false, 0, 0, 0);

    private static final long RUN_GAP_NS = 60 * NS_PER_S;

    Cadence silenced() {
        return new Cadence(gpsNs, receivedAtMs, true, strayGpsNs, strays, jumpAtMs);
    }

    Cadence stray(long tagGpsNs) {
        boolean follows = tagGpsNs > strayGpsNs && tagGpsNs - strayGpsNs <= RUN_GAP_NS;
        return new Cadence(gpsNs, receivedAtMs, silent, tagGpsNs, follows ? strays + 1 : 1, jumpAtMs);
    }

    Cadence jumpedAt(long atMs) {
        return new Cadence(gpsNs, receivedAtMs, silent, strayGpsNs, strays, atMs);
    }

    Cadence accepted(long tagGpsNs, long atMs) {
        return new Cadence(tagGpsNs, atMs, false, 0, 0, jumpAtMs);
    }
}
