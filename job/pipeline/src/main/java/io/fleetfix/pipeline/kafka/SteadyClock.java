package io.fleetfix.pipeline.kafka;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** The machine's time, which follows a step of its clock only once that has lasted five minutes. Thread-safe. */
final class SteadyClock {

    /** One for the process, so that a task that restarts during a step does not take it for the time. */
    static final SteadyClock SYSTEM = new SteadyClock(System::currentTimeMillis, System::nanoTime);

    private static final long DOUBT_MS = 300_000;

    private final LongSupplier wallMs;
    private final LongSupplier monotonicNs;
    private long agreedMs;
    private long agreedNs;

    SteadyClock(LongSupplier wallMs, LongSupplier monotonicNs) {
        this.wallMs = wallMs;
        this.monotonicNs = monotonicNs;
        agreedMs = wallMs.getAsLong();
        agreedNs = monotonicNs.getAsLong();
    }

    synchronized long millis() {
        long nowNs = monotonicNs.getAsLong();
        long nowMs = wallMs.getAsLong();
        long elapsedMs = TimeUnit.NANOSECONDS.toMillis(nowNs - agreedNs);
        if (Math.abs(nowMs - agreedMs - elapsedMs) > PartitionClock.STEP_MS && elapsedMs < DOUBT_MS) {
            return agreedMs + elapsedMs;
        }
        agreedMs = nowMs;
        agreedNs = nowNs;
        return nowMs;
    }
}
