package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;

/** What the live upload and the backlogs of one vehicle share while one record or deadline is handled. */
final class Turn {
    /** A receiver's time is good to milliseconds. This allows for a broker's clock that is not. */
    static final long AHEAD_NS = 60 * NS_PER_S;

    final long nowMs;
    final long nowGpsNs;
    final EpochSolver solver;
    final EpochSolver.Tuning tuning;
    final Timeline.Output out;
    private SolvedSpans solved;

    Turn(long nowMs, EpochSolver solver, EpochSolver.Tuning tuning, SolvedSpans solved, Timeline.Output out) {
        this.nowMs = nowMs;
        this.solver = solver;
        this.tuning = tuning;
        this.solved = solved;
        this.out = out;
        nowGpsNs = GpsTime.ofUnixMs(nowMs);
    }

    SolvedSpans solved() {
        return solved;
    }

    boolean isFuture(long gpsNs) {
        return gpsNs > nowGpsNs + AHEAD_NS;
    }

    boolean isFuture(Payload.Imu batch) {
        return batch.samples().stream().anyMatch(sample -> isFuture(sample.gpsNs()))
                || batch.wheels().stream().anyMatch(sample -> isFuture(sample.gpsNs()));
    }

    /** Whether an epoch has no solution yet. If it has, it is counted; if that cannot be known, it is rejected. */
    boolean isUnsolved(long gpsNs, long previousGpsNs) {
        if (solved.contains(gpsNs, previousGpsNs)) {
            out.repeat();
            return false;
        }
        if (solved.hasForgotten(gpsNs)) {
            out.reject(Rejects.Cause.STALE, describe(gpsNs) + " is too old to tell whether it has been solved", null);
            return false;
        }
        return true;
    }

    void markSolved(long gpsNs) {
        solved = solved.with(gpsNs, nowMs);
    }

    static String describe(long gpsNs) {
        return "the epoch of " + GpsTime.text(gpsNs);
    }
}
