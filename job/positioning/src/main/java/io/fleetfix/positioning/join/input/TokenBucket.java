package io.fleetfix.positioning.join.input;

import static java.lang.Math.max;

/**
 * A token bucket that fills in event time, so that a replay refuses what the live job refused.
 *
 * @param refusedAtMs when a record was last refused with a reject
 */
public record TokenBucket(double spentBytes, long atMs, long refusedAtMs) {
    public static final TokenBucket UNUSED = new TokenBucket(0, 0, 0);

    /** What stands for a record beyond its vehicle's limit. */
    public static final Payload REFUSED = new Payload.Unusable(
            Rejects.Cause.OVER_LIMIT,
            "the vehicle sends more than its limit; further such records within a second get no reject of their own",
            new byte[0]);

    /** Several times what an F9P sends at 20 Hz. */
    private static final double BYTES_PER_S = 256 << 10;

    /** A whole backlog window at 1 Hz, or an hour at 5 Hz. */
    private static final double BURST_BYTES = 64 << 20;

    /** Waiting and solving cost something even for an empty record. */
    private static final int RECORD_BYTES = 64;

    private static final long REFUSE_EVERY_MS = 1000;

    /** What becomes of a vehicle's record. A flood is not copied into state, or to the rejects topic. */
    public enum Verdict {
        ADMITTED,
        REFUSED,
        DROPPED
    }

    /** A verdict, and the allowance after it. */
    public record Admission(Verdict verdict, TokenBucket left) {}

    /** Call it for each of a vehicle's records, in order, before the record may wait. */
    public Admission admit(Payload payload, long nowMs) {
        TokenBucket after = refilled(BYTES_PER_S, nowMs).less(payload.sizeBytes() + RECORD_BYTES);
        if (after.spentBytes <= BURST_BYTES) {
            return new Admission(Verdict.ADMITTED, after);
        }
        return nowMs - refusedAtMs < REFUSE_EVERY_MS
                ? new Admission(Verdict.DROPPED, this)
                : new Admission(Verdict.REFUSED, new TokenBucket(spentBytes, atMs, nowMs));
    }

    TokenBucket refilled(double bytesPerS, long nowMs) {
        return new TokenBucket(
                max(0, spentBytes - bytesPerS * max(0, nowMs - atMs) / 1000), max(atMs, nowMs), refusedAtMs);
    }

    TokenBucket less(long bytes) {
        return new TokenBucket(spentBytes + bytes, atMs, refusedAtMs);
    }
}
