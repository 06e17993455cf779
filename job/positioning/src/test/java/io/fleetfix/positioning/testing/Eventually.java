package io.fleetfix.positioning.testing;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;

/** Waits for what another thread or process brings about. */
public final class Eventually {
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    private Eventually() {}

    /** An assertion, or a request that fails until the other side is ready. */
    public interface Check {
        void run() throws Exception;
    }

    public static void eventually(Check check) throws Exception {
        Instant deadline = Instant.now().plus(PATIENCE);
        while (true) {
            try {
                check.run();
                return;
            } catch (AssertionError | IOException | RuntimeException notYet) {
                if (Instant.now().isAfter(deadline)) {
                    throw notYet;
                }
                Thread.sleep(50);
            }
        }
    }
}
