package io.fleetfix.positioning.join.timeline;

import static java.lang.Math.min;

import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.input.TokenBucket;

/**
 * How much of what one vehicle sends is rejected.
 *
 * @param strikes what its rejects add up to since the last quiet spell; the alert is raised while this is at its limit
 * @param rejectedAtMs when it last had one
 */
public record RejectTracker(TokenBucket damage, int strikes, long rejectedAtMs) {
    static final RejectTracker NEW = new RejectTracker(TokenBucket.UNUSED, 0, 0);

    /** Every serial stream starts in the middle of a frame, so damage has to repeat. Anything else counts at once. */
    private static final int MAX_STRIKES = 3;

    private static final long QUIET_MS = 30_000;

    boolean alerted() {
        return strikes >= MAX_STRIKES;
    }

    /** When its alert is cleared, unless there is another reject. */
    long deadlineMs() {
        return alerted() ? rejectedAtMs + QUIET_MS : Long.MAX_VALUE;
    }

    RejectTracker rejected(Rejects.Cause cause, long nowMs) {
        int before = alerted() ? strikes : quiet(nowMs).strikes;
        return new RejectTracker(
                damage, cause == Rejects.Cause.DAMAGED ? min(MAX_STRIKES, before + 1) : MAX_STRIKES, nowMs);
    }

    /** With its strikes forgiven, if it has had no reject for long enough. */
    RejectTracker quiet(long nowMs) {
        return strikes > 0 && nowMs - rejectedAtMs >= QUIET_MS ? new RejectTracker(damage, 0, rejectedAtMs) : this;
    }

    RejectTracker with(TokenBucket left) {
        return new RejectTracker(left, strikes, rejectedAtMs);
    }
}
