package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;

import io.fleetfix.positioning.gnss.GpsTime;

/**
 * The timing of one vehicle's live epochs.
 *
 * @param gpsNs the tag of the last one; 0 before the first
 * @param receivedAtMs when that one was received
 * @param jumpAtMs when the time last jumped, while that alert is raised; else 0
 */
public record Cadence(long gpsNs, long receivedAtMs, boolean silent, long jumpAtMs) {
    static final Cadence NEW = new Cadence(0, 0, false, 0);

    /** What the vehicle's own clock would say at a time of arrival. An upload of a recording has the recording's. */
    long vehicleTimeGpsNs(long atMs) {
        return gpsNs == 0 ? GpsTime.ofUnixMs(atMs) : gpsNs + (atMs - receivedAtMs) * NS_PER_MS;
    }

    /** How far the last tag was ahead of its arrival. */
    long leadNs() {
        return gpsNs == 0 ? 0 : gpsNs - GpsTime.ofUnixMs(receivedAtMs);
    }

    Cadence silenced() {
        return new Cadence(gpsNs, receivedAtMs, true, jumpAtMs);
    }

    Cadence jumpedAt(long atMs) {
        return new Cadence(gpsNs, receivedAtMs, silent, atMs);
    }

    Cadence accepted(long tagGpsNs, long atMs) {
        return new Cadence(tagGpsNs, atMs, false, jumpAtMs);
    }
}
