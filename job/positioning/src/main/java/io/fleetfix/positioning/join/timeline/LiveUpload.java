package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.SensorSample;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.input.GuardedStream;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.result.AlertKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the epochs of a vehicle's live upload into repeats, backlog and live ones, and solves the live ones. It lives
 * for one record or deadline.
 */
final class LiveUpload extends GuardedStream {
    /** A tag leaps if it is this far ahead of its arrival, and this much further than the last one was. */
    private static final long LEAP_NS = 2 * NS_PER_S;

    /** An epoch that took this much longer to arrive than the last one says nothing of the present. */
    private static final long DELAYED_NS = 10 * NS_PER_S;

    private final RecordContext context;
    private final AlertLedger alerts;
    private final LinkMonitor link;
    private final Backlogs backlogs;
    private final long earlyDueMs;
    private VehicleState vehicle;
    private @Nullable ImuJoin imu;
    private @Nullable Epoch early;
    private @Nullable HeldEpoch held;
    private boolean atDeadline;

    LiveUpload(RecordContext context, TimelineState before, long silenceMs) {
        super(before.stream(), before.conduct().damage());
        this.context = context;
        alerts = new AlertLedger(context.tuning.vehicle(), before.openAlerts(), context.out::alert);
        link = new LinkMonitor(before, alerts, silenceMs, context.nowMs);
        backlogs = new Backlogs(context, before.backlogs());
        vehicle = before.vehicle();
        imu = before.imu() == null ? null : new ImuJoin(before.imu(), context.tuning.imu());
        early = before.early();
        held = before.held();
        earlyDueMs = dueMs(before);
    }

    static long deadlineMs(TimelineState state, long silenceMs) {
        long waitsUntilMs = state.held() == null
                ? ImuJoin.deadlineMs(state.imu())
                : state.held().untilMs();
        return min(min(waitsUntilMs, dueMs(state)), LinkMonitor.deadlineMs(state, silenceMs));
    }

    TimelineState state(long lastMs, String overrides) {
        return new TimelineState(
                vehicle,
                stream(),
                link.cadence(),
                lastMs,
                link.conduct().with(damage()),
                imu == null ? null : imu.queue(),
                alerts.open(),
                context.solved(),
                backlogs.state(),
                early,
                overrides,
                false,
                held);
    }

    void fireDeadlines() {
        atDeadline = true;
        if (held != null && held.untilMs() <= context.nowMs) {
            releaseHeld(context.nowMs);
        }
        if (earlyDueMs <= context.nowMs) {
            releaseEarly();
        }
        if (imu != null) {
            imu.release(context.nowMs).forEach(this::solve);
        }
        link.fireDeadlines();
    }

    /** No more input will come, so a held epoch has all that it would have had. */
    void endInput() {
        atDeadline = true;
        releaseHeld(Long.MAX_VALUE);
    }

    /** A posted log is never live, but may use the ephemerides that the live upload has decoded. */
    void log(Payload.LogPiece piece, List<Payload.Recalled> corrections) {
        backlogs.read(piece, corrections, vehicle);
    }

    void samples(Payload.Imu batch) {
        if (context.isFuture(batch)) {
            reject(Rejects.Cause.FUTURE, "an IMU sample is in the future", null);
            return;
        }
        if (imu == null && batch.samples().isEmpty() && !batch.wheels().isEmpty()) {
            // Wheel speed is of no use without an IMU, and is no sign of one.
            return;
        }
        releaseHeld(context.nowMs);
        imu = imu == null ? new ImuJoin(ImuQueue.NEW, context.tuning.imu()) : imu;
        imu.addSamples(batch, link.cadence(), context.nowMs).forEach(this::solve);
    }

    @Override
    public void sensors(List<SensorSample> decoded) {
        samples(Payload.Imu.of(decoded, List.of()));
    }

    @Override
    public void wheel(WheelSample sample) {
        samples(new Payload.Imu(List.of(), List.of(sample)));
    }

    @Override
    public void corrections(String provider, List<Correction> corrections) {
        for (Correction correction : corrections) {
            // The vehicle keeps few ephemerides for each satellite, and those of a backlog must not push out today's.
            if (correction instanceof Ephemeris
                    && correction.validUntilGpsNs() < link.cadence().gpsNs()) {
                backlogs.learn(correction);
            } else if (correction instanceof Ephemeris ephemeris && context.solver.isPooled(ephemeris, context.nowMs)) {
                vehicle = vehicle.without(ephemeris);
            } else {
                vehicle = vehicle.learn(correction);
            }
        }
    }

    @Override
    public int glonassChannel(Satellite satellite) {
        return context.solver.glonassChannel(satellite, context.nowMs);
    }

    @Override
    protected void reject(Rejects.Cause cause, String reason, byte @Nullable [] bytes) {
        context.out.reject(cause, reason, bytes);
        link.rejected(cause, reason);
    }

    @Override
    public void epoch(Station station, Epoch epoch) {
        long gpsNs = epoch.gpsNs();
        if (!context.admits(epoch, vehicle)) {
            boolean starting = link.cadence().gpsNs() == 0 || link.cadence().silent();
            if (!starting || !context.cannotJudge(epoch, vehicle)) {
                rejectAsFuture(gpsNs);
            } else if (context.isUnsolved(gpsNs, backlogs.lastGpsNs())) {
                backlogs.solve(epoch, vehicle);
            }
            return;
        }
        if (isRedated(gpsNs)) {
            releaseHeld(context.nowMs);
            alerts.clearAll(
                    "The week of the vehicle's stream has become known",
                    link.cadence().gpsNs());
            link.restart();
            vehicle = RecordContext.cold(vehicle);
            imu = null;
        }
        if (early != null && gpsNs >= early.gpsNs()) {
            releaseEarly();
        }
        // One wrong tag, taken as live, would make a backlog of all epochs until its time.
        long expectedGpsNs = link.cadence().vehicleTimeGpsNs(context.nowMs);
        if (early == null && leaps(gpsNs, expectedGpsNs)) {
            early = epoch;
            return;
        }
        if (early != null
                && gpsNs > link.cadence().gpsNs()
                && gpsNs >= min(context.nowGpsNs, expectedGpsNs) - DELAYED_NS) {
            refute(early);
            early = null;
        }
        place(epoch);
    }

    /** An RTCM recording is taken to be of this week until an ephemeris dates it. It then goes on, whole weeks earlier. */
    private boolean isRedated(long gpsNs) {
        long stepNs = gpsNs - link.cadence().gpsNs();
        return stepNs < -GpsTime.WEEK_NS / 2
                && Math.floorMod(stepNs, GpsTime.WEEK_NS) <= RecordContext.AHEAD_NS
                && vehicle.filter() == null;
    }

    private boolean leaps(long gpsNs, long expectedGpsNs) {
        if (gpsNs >= context.nowGpsNs - DELAYED_NS) {
            return gpsNs > max(context.nowGpsNs, expectedGpsNs) + LEAP_NS;
        }
        // An upload that runs behind can only be held against its own clock. Its IMU may have bridged the leap already,
        // or the leap may go on from an epoch that was taken for a stray one.
        return gpsNs > expectedGpsNs + DELAYED_NS
                && (imu == null || !imu.hasPassed(gpsNs - DELAYED_NS))
                && abs(gpsNs - backlogs.lastGpsNs()) > DELAYED_NS;
    }

    /** A tag of the past may be true and merely out of order. Then, unlike a wrong one, it gives a position. */
    private void refute(Epoch epoch) {
        if (epoch.gpsNs() > context.nowGpsNs) {
            rejectAsFuture(epoch.gpsNs());
        } else if (!context.givesPosition(epoch, vehicle)) {
            reject(
                    Rejects.Cause.FUTURE,
                    RecordContext.describe(epoch.gpsNs()) + " is ahead of the epochs around it",
                    null);
            link.jumpedAhead(epoch.gpsNs() - link.cadence().gpsNs());
        } else if (context.isUnsolved(epoch.gpsNs(), backlogs.lastGpsNs())) {
            backlogs.solve(epoch, vehicle);
        }
    }

    private void rejectAsFuture(long gpsNs) {
        reject(Rejects.Cause.FUTURE, RecordContext.describe(gpsNs) + " is in the future", null);
        link.jumpedAhead(gpsNs - context.nowGpsNs);
    }

    private void releaseEarly() {
        Epoch epoch = requireNonNull(early);
        early = null;
        place(epoch);
    }

    private void place(Epoch epoch) {
        long gpsNs = epoch.gpsNs();
        Cadence last = link.cadence();
        boolean live = gpsNs > last.gpsNs() && (imu == null || !imu.hasPassed(gpsNs));
        if (!context.isUnsolved(gpsNs, live ? last.gpsNs() : backlogs.lastGpsNs())) {
            return;
        }
        if (!live) {
            backlogs.solve(epoch, vehicle);
            return;
        }
        releaseHeld(context.nowMs);
        context.markSolved(gpsNs);
        link.accepted(gpsNs);
        if (imu != null) {
            imu.addEpoch(epoch, last, context.nowMs).forEach(this::solve);
            return;
        }
        DueEpoch due = new DueEpoch(epoch, context.nowMs, null, last);
        held = context.solver.holdForBase(vehicle, due);
        if (held == null) {
            solve(due);
        }
    }

    private void releaseHeld(long nowMs) {
        HeldEpoch released = held;
        held = null;
        if (released != null) {
            solve(new DueEpoch(released.epoch(), min(nowMs, released.untilMs()), null, released.last()));
        }
    }

    private void solve(DueEpoch due) {
        Positioner.Step step = context.solver.solve(context.tuning, vehicle, due, this::reject);
        vehicle = step.state();
        context.out.stepped(step);
        // The estimator knows of every critical alert but this one.
        context.out.solution(alerts.isUp(AlertKind.TIME_JUMP) ? step.solution().asUnusable() : step.solution());
        step.alerts().forEach(alerts::pass);
        // An old epoch says nothing about the satellites now, and by a deadline the window may have closed.
        boolean newWindow = SatelliteReport.windowEndMs(due.receivedAtMs())
                != SatelliteReport.windowEndMs(due.last().receivedAtMs());
        if (newWindow && !atDeadline && EpochSolver.isTimely(due)) {
            // Interference spoils the ranges of all vehicles around, which could agree by chance.
            if (!alerts.isUp(AlertKind.INTERFERENCE)) {
                SatelliteReport.of(step, context.nowMs).forEach(context.out::satelliteReport);
            }
            StrengthReport strength = StrengthReport.of(due.epoch(), step.solution(), context.nowMs);
            if (strength != null) {
                context.out.strengthReport(strength);
            }
        }
    }

    /** An early epoch that nothing has refuted is solved when its time has come, or when a delayed upload pauses. */
    private static long dueMs(TimelineState state) {
        Epoch early = state.early();
        if (early == null) {
            return Long.MAX_VALUE;
        }
        long tagMs = GpsTime.toUnixMs(early.gpsNs());
        Cadence last = state.cadence();
        long byItsClockMs = last.receivedAtMs() + (early.gpsNs() - last.gpsNs()) / NS_PER_MS;
        return tagMs >= state.lastMs()
                ? tagMs
                : max(state.lastMs(), min(byItsClockMs, state.lastMs() + DELAYED_NS / NS_PER_MS));
    }
}
