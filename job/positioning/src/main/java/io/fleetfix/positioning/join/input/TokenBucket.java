package io.fleetfix.positioning.join.input;

import static java.lang.Math.max;

/**
 * A token bucket that fills in event time, so that a replay refuses what the live job refused.
 *
 * @param refusedAtMs when a record was last refused with a reject
 */
public record TokenBucket(double spentBytes, long atMs, long refusedAtMs) {
    public static final TokenBucket UNUSED = new TokenBucket(0, 0, 0);

    TokenBucket refusedAt(long nowMs) {
        return new TokenBucket(spentBytes, atMs, nowMs);
    }

    TokenBucket refilled(double bytesPerS, long nowMs) {
        return new TokenBucket(
                max(0, spentBytes - bytesPerS * max(0, nowMs - atMs) / 1000), max(atMs, nowMs), refusedAtMs);
    }

    TokenBucket less(long bytes) {
        return new TokenBucket(spentBytes + bytes, atMs, refusedAtMs);
    }
}
