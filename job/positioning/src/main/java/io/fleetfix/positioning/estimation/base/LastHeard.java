package io.fleetfix.positioning.estimation.base;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Satellite;

/**
 * When a base last sent each constellation. A slow link sends them at different rates or in turn, and a radio loses
 * messages, so a signal that an epoch lacks may just not be due.
 */
final class LastHeard {
    /** A constellation with many signals takes several messages, and any of them can be lost. */
    private static final long LOST_MESSAGES_NS = 3 * NS_PER_S;

    private final long[] gpsNs = new long[Constellation.values().length];

    void add(Satellite satellite, long heardGpsNs) {
        gpsNs[satellite.constellation().id()] = Math.max(gpsNs(satellite), heardGpsNs);
    }

    long gpsNs(Satellite satellite) {
        return gpsNs[satellite.constellation().id()];
    }

    /** Whether a signal of this time still stands. It does not once its constellation has gone on without it. */
    boolean isCurrent(Satellite satellite, long signalGpsNs) {
        return gpsNs(satellite) - signalGpsNs <= LOST_MESSAGES_NS;
    }
}
