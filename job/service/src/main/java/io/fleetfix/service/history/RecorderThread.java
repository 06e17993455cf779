package io.fleetfix.service.history;

import io.fleetfix.service.support.Threads;
import java.io.Closeable;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Keeps a {@link Recorder} at work beside the job. After a failure it starts a new one, which reads the batch again. */
public final class RecorderThread implements Closeable {
    private static final Duration PAUSE = Duration.ofSeconds(5);
    private static final Duration LAST_CHANCE = Duration.ofSeconds(10);

    private final Thread thread;
    private volatile boolean closed;
    private volatile double lag = Double.NaN;

    public RecorderThread(Callable<Recorder> start, Consumer<String> log) {
        thread = new Thread(() -> run(start, log), "fleetfix-history");
        thread.start();
    }

    /** In offsets; NaN while nothing is being stored. */
    public double lag() {
        return lag;
    }

    /** All that storing has cost so far. DuckDB works on this thread too. */
    public Duration cpuTime() {
        return Duration.ofNanos(ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId()));
    }

    /** First stores what has been committed until now. */
    @Override
    public void close() {
        closed = true;
        Threads.awaitEnd(thread, LAST_CHANCE.multipliedBy(2));
    }

    private void run(Callable<Recorder> start, Consumer<String> log) {
        while (!closed) {
            try (Recorder recorder = start.call()) {
                while (!closed) {
                    recorder.step();
                    lag = recorder.lag();
                }
                recorder.catchUp(LAST_CHANCE);
            } catch (Exception | LinkageError failure) {
                lag = Double.NaN;
                log.accept("history is not being stored, and tries again: "
                        + ExceptionUtils.getRootCause(failure).getMessage());
                LockSupport.parkNanos(closed ? 0 : PAUSE.toNanos());
            }
        }
    }
}
