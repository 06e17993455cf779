package io.fleetfix.positioning.join.input;

import org.jspecify.annotations.Nullable;

/**
 * What becomes of a vehicle's record before it may wait or be solved. A flood is not copied into state, or to the
 * rejects topic. Posted logs and settings have an allowance of their own, so that a live flood cannot cost them.
 *
 * @param payload the record's own; {@link #REFUSED} if it is over the limit; null if it is only counted
 * @param live what the live upload has spent after it
 * @param posted what logs and settings have spent after it
 */
public record Admission(@Nullable Payload payload, TokenBucket live, TokenBucket posted) {
    /** Before a vehicle's first record. */
    public static final Admission NEW = new Admission(null, TokenBucket.UNUSED, TokenBucket.UNUSED);

    /** What stands for a record beyond its vehicle's limit. */
    public static final Payload REFUSED = new Payload.Unusable(
            Rejects.Cause.OVER_LIMIT,
            "the vehicle sends more than its limit; further such records within a second get no reject of their own",
            new byte[0]);

    /**
     * The gateway reads at half of this rate at most, so nothing that came through it is refused. The burst is a whole
     * backlog window at 1 Hz, or an hour at 5 Hz.
     */
    private static final Limit LIVE = new Limit(1 << 20, 64 << 20);

    /** The gateway takes logs at half of this rate, so what it has answered for is never refused. */
    private static final Limit POSTED = new Limit(4 << 20, 256 << 20);

    /** Waiting and solving cost something even for an empty record. */
    private static final int RECORD_BYTES = 64;

    private static final long REFUSE_EVERY_MS = 1000;

    private record Limit(double bytesPerS, double burstBytes) {}

    /** Call it for each of a vehicle's records, in order. */
    public Admission next(Payload sent, long nowMs) {
        if (sent instanceof Payload.Forget) {
            return new Admission(sent, live, posted);
        }
        boolean isPosted = sent instanceof Payload.LogPiece
                || sent instanceof Payload.CorrectedPiece
                || sent instanceof Payload.VehicleSettings;
        Limit limit = isPosted ? POSTED : LIVE;
        TokenBucket before = isPosted ? posted : live;
        TokenBucket after = before.refilled(limit.bytesPerS(), nowMs).less(sent.sizeBytes() + RECORD_BYTES);
        Payload admitted = sent;
        if (after.spentBytes() > limit.burstBytes()) {
            boolean told = nowMs - before.refusedAtMs() < REFUSE_EVERY_MS;
            admitted = told ? null : REFUSED;
            after = told ? before : before.refusedAt(nowMs);
        }
        return new Admission(admitted, isPosted ? live : after, isPosted ? after : posted);
    }

    public boolean refused() {
        return REFUSED.equals(payload);
    }
}
