package io.fleetfix.service.history;

import static java.lang.Math.abs;
import static java.lang.Math.min;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * The time by which stored data expires. A clock that is far ahead would delete it all, so the clock counts only as far as
 * the newest solution's GNSS time bears it out, or once it has run for a day without a step.
 */
public final class Expiry {

    /** How long a clock is doubted for which no solution vouches. */
    public static final Duration DOUBT = Duration.ofDays(1);

    private static final long STEP_MS = 3_600_000;

    private final Path history;
    private final LongSupplier monotonicNs;
    private long bootMs;
    private long steadySinceMs;

    Expiry(Path history, LongSupplier monotonicNs) {
        this.history = history;
        this.monotonicNs = monotonicNs;
    }

    /** Whether history has solutions, and all are over a day older than this time. */
    public static boolean isDoubtful(Path history, long wallMs) throws IOException {
        long newestMs = newestSolutionMs(history);
        return newestMs > 0 && wallMs - newestMs > DOUBT.toMillis();
    }

    long trustedMs(long wallMs) throws IOException {
        long upMs = monotonicNs.getAsLong() / 1_000_000;
        if (abs(wallMs - upMs - bootMs) > STEP_MS) {
            steadySinceMs = upMs;
        }
        bootMs = wallMs - upMs;
        return upMs - steadySinceMs >= DOUBT.toMillis() ? wallMs : min(wallMs, newestSolutionMs(history));
    }

    private static long newestSolutionMs(Path history) throws IOException {
        return Manifest.filesOf(history, Table.SOLUTIONS).stream()
                .mapToLong(Manifest.Entry::lastMs)
                .max()
                .orElse(0);
    }
}
