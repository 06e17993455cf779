package io.fleetfix.service.fleet;

import static java.lang.Math.min;

/**
 * The time that the dashboard shows of a replay. A job that cannot keep up with the player holds it back. Otherwise
 * every vehicle would read as silent, and the replay would end while its positions are still coming.
 */
public final class FleetReplayClock {
    /** With no new epoch for this long, the job is not behind: the recording has a gap, or is over. */
    private static final long IDLE_MS = 10_000;

    /** An epoch is received up to about this long after its own time. */
    private static final long DELAY_MS = 2000;

    private final double speed;
    private long solvedMs;
    private long movedAtWallMs;

    public FleetReplayClock(double speed) {
        this.speed = speed;
    }

    /**
     * Where the replay stands.
     *
     * @param newestEpochMs of all that the job has solved; 0 if it has solved none
     */
    public Views.Replay at(long playedMs, boolean allPlayed, long newestEpochMs, long wallMs) {
        if (newestEpochMs != solvedMs) {
            solvedMs = newestEpochMs;
            movedAtWallMs = wallMs;
        }
        long shownMs = wallMs - movedAtWallMs < IDLE_MS ? min(playedMs, solvedMs + DELAY_MS) : playedMs;
        return new Views.Replay(shownMs, speed, allPlayed && shownMs == playedMs);
    }
}
