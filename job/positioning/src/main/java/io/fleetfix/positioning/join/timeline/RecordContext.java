package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;

/** What the live upload and the backlogs of one vehicle share while one record or deadline is handled. */
final class RecordContext {
    /** A receiver's time is good to milliseconds. This allows for a broker's clock that is not. */
    static final long AHEAD_NS = 60 * NS_PER_S;

    /** The most by which an epoch can prove the broker's clock to be behind. It covers a wrong time zone. */
    private static final long BEHIND_NS = GpsTime.DAY_NS;

    /** The most that is allowed without proof. */
    private static final long UNPROVEN_NS = 3600 * NS_PER_S;

    /** With fewer ephemerides, an epoch may give no position although its tag is right. */
    private static final int ENOUGH_EPHEMERIDES = 8;

    final long nowMs;
    final long nowGpsNs;
    final EpochSolver solver;
    final EpochSolver.Tuning tuning;
    final Timeline.Output out;
    private SolvedSpans solved;
    private long presentGpsNs;

    RecordContext(
            long nowMs,
            Cadence cadence,
            EpochSolver solver,
            EpochSolver.Tuning tuning,
            SolvedSpans solved,
            Timeline.Output out) {
        this.nowMs = nowMs;
        this.solver = solver;
        this.tuning = tuning;
        this.solved = solved;
        this.out = out;
        nowGpsNs = GpsTime.ofUnixMs(nowMs);
        presentGpsNs = cadence.leadNs() > AHEAD_NS ? nowGpsNs + min(cadence.leadNs(), BEHIND_NS) : nowGpsNs;
    }

    SolvedSpans solved() {
        return solved;
    }

    /** By the broker's clock, or by the vehicle's own if that has been found to be ahead of it. */
    boolean isFuture(long gpsNs) {
        return gpsNs > presentGpsNs + AHEAD_NS;
    }

    /** Whether an epoch is not of the future. One that seems to be, yet gives a position, shows that the broker's clock is behind. */
    boolean admits(Epoch epoch, VehicleState known) {
        if (isFuture(epoch.gpsNs()) && epoch.gpsNs() <= nowGpsNs + BEHIND_NS && givesPosition(epoch, known)) {
            presentGpsNs = epoch.gpsNs();
        }
        return !isFuture(epoch.gpsNs());
    }

    /** Whether an epoch that is not admitted may only have come before the ephemerides that could have proved its tag. */
    boolean cannotJudge(Epoch epoch, VehicleState known) {
        return epoch.gpsNs() <= nowGpsNs + UNPROVEN_NS
                && !epoch.observations().isEmpty()
                && known.ephemerides().size() < ENOUGH_EPHEMERIDES
                && solver.newestEphemerisGpsNs(nowMs) == 0;
    }

    /** A wrong tag puts the satellites where they were not, and gives none. */
    boolean givesPosition(Epoch epoch, VehicleState known) {
        return solver.solve(tuning, cold(known), new DueEpoch(epoch, nowMs, null, Cadence.NEW), out)
                .solution()
                .hasPosition();
    }

    /** A state with only this one's ephemerides. */
    static VehicleState cold(VehicleState known) {
        VehicleState cold = VehicleState.NEW;
        for (Ephemeris ephemeris : known.ephemerides()) {
            cold = cold.learn(ephemeris);
        }
        return cold;
    }

    boolean isFuture(Payload.Imu batch) {
        return batch.samples().stream().anyMatch(sample -> isFuture(sample.gpsNs()))
                || batch.wheels().stream().anyMatch(sample -> isFuture(sample.gpsNs()));
    }

    /** Whether no solution of an epoch is known. A repeat is counted. */
    boolean isNew(long gpsNs, long previousGpsNs) {
        boolean repeat = solved.contains(gpsNs, previousGpsNs);
        if (repeat) {
            out.repeat();
        }
        return !repeat;
    }

    /**
     * Whether an epoch surely has no solution yet. If that cannot be known, it is rejected. A posted log is not held to
     * this, because its sender has been told that it may delete it.
     */
    boolean isUnsolved(long gpsNs, long previousGpsNs) {
        if (!isNew(gpsNs, previousGpsNs)) {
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
