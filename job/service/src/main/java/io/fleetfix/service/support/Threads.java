package io.fleetfix.service.support;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Ending the service's own threads. */
public final class Threads {
    private Threads() {}

    /** Wakes a thread that has been told to end, and waits for it. If it takes too long, it is interrupted. */
    public static void awaitEnd(Thread thread, Duration patience) {
        LockSupport.unpark(thread);
        try {
            thread.join(patience.toMillis());
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
        thread.interrupt();
    }
}
