package io.fleetfix.service.coverage;

import static java.lang.Math.min;

/** Limits how often one caster is dialled, whatever its bases and the vehicles do. Public casters ban clients that hammer. */
final class Manners {
    private static final double REFILL_MS = 2000;

    /** After this many failures in a row with no base delivering, the caster itself is taken to be away. */
    private static final int AWAY_AFTER = 3;

    private static final long FIRST_PAUSE_MS = 1000;
    private static final long LONGEST_PAUSE_MS = 60_000;

    private final int burst;
    private double allowance;
    private long refilledAtMs;
    private int failures;
    private long pauseMs = FIRST_PAUSE_MS;
    private long pausedUntilMs;

    Manners(int burst, long nowMs) {
        this.burst = burst;
        allowance = burst;
        refilledAtMs = nowMs;
        pausedUntilMs = nowMs;
    }

    boolean isCasterAway() {
        return failures >= AWAY_AFTER;
    }

    /** Says whether a connection may be opened now, and counts it if so. One that can wait leaves half for those that cannot. */
    boolean mayDial(boolean urgent, long nowMs) {
        allowance = min(burst, allowance + (nowMs - refilledAtMs) / REFILL_MS);
        refilledAtMs = nowMs;
        if (allowance < (urgent ? 1 : Math.max(1, burst / 2.0)) || (isCasterAway() && nowMs < pausedUntilMs)) {
            return false;
        }
        allowance--;
        if (isCasterAway()) {
            pauseMs = min(LONGEST_PAUSE_MS, 2 * pauseMs);
            pausedUntilMs = nowMs + pauseMs;
        }
        return true;
    }

    void failed() {
        failures++;
    }

    void delivering() {
        failures = 0;
        pauseMs = FIRST_PAUSE_MS;
    }
}
