package io.fleetfix.pipeline.wire;

import io.fleetfix.positioning.join.input.TokenBucket;
import io.fleetfix.positioning.join.timeline.TimelineState;
import org.jspecify.annotations.Nullable;

/**
 * One vehicle in keyed state. Its waiting records are numbered from {@code firstWaiting} up to {@code nextWaiting}.
 *
 * @param timerMs the timer that stands for its next deadline
 * @param partition that of all its records so far, or {@link #UNKNOWN} or {@link #SEVERAL}
 */
public record VehicleSlot(
        @Nullable TimelineState timeline,
        TokenBucket allowance,
        long firstWaiting,
        long nextWaiting,
        long timerMs,
        TokenBucket postedAllowance,
        int partition) {
    public static final int UNKNOWN = -1;
    public static final int SEVERAL = -2;

    public static final VehicleSlot NEW = new VehicleSlot(null, TokenBucket.UNUSED, 0, 0, Long.MAX_VALUE);

    /** Of a vehicle that has posted nothing. */
    public VehicleSlot(
            @Nullable TimelineState timeline,
            TokenBucket allowance,
            long firstWaiting,
            long nextWaiting,
            long timerMs) {
        this(timeline, allowance, firstWaiting, nextWaiting, timerMs, TokenBucket.UNUSED, UNKNOWN);
    }
}
