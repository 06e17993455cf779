package io.fleetfix.pipeline.wire;

import io.fleetfix.positioning.join.input.TokenBucket;
import io.fleetfix.positioning.join.timeline.TimelineState;
import org.jspecify.annotations.Nullable;

/**
 * One vehicle in keyed state. Its waiting records are numbered from {@code firstWaiting} up to {@code nextWaiting}.
 *
 * @param timerMs the timer that stands for its next deadline
 */
public record VehicleSlot(
        @Nullable TimelineState timeline,
        TokenBucket allowance,
        long firstWaiting,
        long nextWaiting,
        long timerMs,
        TokenBucket postedAllowance) {
    public static final VehicleSlot NEW = new VehicleSlot(null, TokenBucket.UNUSED, 0, 0, Long.MAX_VALUE);

    /** Of a vehicle that has posted nothing. */
    public VehicleSlot(
            @Nullable TimelineState timeline,
            TokenBucket allowance,
            long firstWaiting,
            long nextWaiting,
            long timerMs) {
        this(timeline, allowance, firstWaiting, nextWaiting, timerMs, TokenBucket.UNUSED);
    }
}
