package io.fleetfix.service.relay;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.RtcmRelay;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.IntSupplier;

/** One source as the relay sees it: its stream, its pace, and who listens. */
final class BaseFeed {
    /** A base at 1 Hz that has missed this many epochs has stopped. */
    private static final long LEAST_PATIENCE_MS = 4000;

    /** Messages that come closer together than this are of one epoch. */
    private static final long SAME_EPOCH_MS = 800;

    private static final long SLOWEST_INTERVAL_MS = 30_000;

    final RtcmRelay stream;
    final Set<Relay.Rover> rovers = new LinkedHashSet<>();
    long fedAtMs;

    private long observedAtMs;
    private long lastGapMs = SLOWEST_INTERVAL_MS;
    private long intervalMs = SLOWEST_INTERVAL_MS;

    BaseFeed(IntSupplier newIds) {
        stream = new RtcmRelay(newIds);
    }

    byte[] feed(byte[] bytes, Set<Satellite> withheld, long nowMs) {
        long before = stream.observations();
        byte[] frames = stream.feed(bytes, withheld);
        fedAtMs = nowMs;
        long gapMs = nowMs - observedAtMs;
        if (stream.observations() > before && (before == 0 || gapMs >= SAME_EPOCH_MS)) {
            if (before > 0) {
                // One long gap is a hiccup, and two are the base's pace.
                intervalMs = Math.min(gapMs, lastGapMs);
                lastGapMs = Math.min(gapMs, SLOWEST_INTERVAL_MS);
            }
            observedAtMs = nowMs;
        }
        return frames;
    }

    boolean hasStopped(long nowMs) {
        return stream.observations() > 0 && nowMs - observedAtMs > max(LEAST_PATIENCE_MS, 2 * intervalMs + 1000);
    }
}
