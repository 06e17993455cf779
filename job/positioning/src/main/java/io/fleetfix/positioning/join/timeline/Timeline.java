package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.inertial.ImuInput;
import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.estimation.step.Positioner;
import io.fleetfix.positioning.estimation.step.VehicleState;
import io.fleetfix.positioning.estimation.weighting.Weigher;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.ImuSettings;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.GuardedStream;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rules for one vehicle's records and deadlines. One instance serves any number of vehicles, on one thread. The
 * caller gives records in order, each once the store is complete up to {@link CorrectionStore#needsUntilMs}.
 */
public final class Timeline {
    /** A vehicle that has sent nothing for this long leaves no state behind. */
    private static final long EXPIRY_MS = 86_400_000L;

    /** A receiver's time is good to milliseconds. This allows for a broker's clock that is not. */
    private static final long AHEAD_NS = 60 * NS_PER_S;

    /** This many epochs in a row that are too old, but agree among themselves, show that the last good one was not. */
    private static final int RESTART_RUN = 5;

    /** Epochs that are sent again reach back no further than this. They are repeats, and never restart the vehicle. */
    private static final long RESEND_NS = 2 * AHEAD_NS;

    private static final long JUMP_CLEAR_MS = 30_000;

    private final Positioner positioner;
    private final ImuSettings imus;
    private final CorrectionStore store;
    private final long silenceMs;
    private final boolean explain;
    private final long skyEveryNs;

    /** Where a vehicle's results go. */
    public interface Output extends Rejects {
        void solution(Solution solution);

        void alert(Alert alert);

        void witness(Witness witness);
    }

    public Timeline(Settings settings, CorrectionStore store) {
        this(settings, settings.weigher(), store);
    }

    public Timeline(Settings settings, Weigher weigher, CorrectionStore store) {
        this.store = store;
        positioner = settings.positioner(weigher);
        imus = new ImuSettings(settings.values());
        explain = settings.get(Settings.EXPLAIN);
        skyEveryNs = settings.millis(Settings.SKY_EVERY) * NS_PER_MS;
        silenceMs = settings.millis(Settings.SILENCE);
    }

    public long nextDeadlineMs(TimelineState state) {
        return min(
                ImuJoin.deadlineMs(state.imu()), min(silenceDeadlineMs(state.cadence()), state.lastMs() + EXPIRY_MS));
    }

    /** Fires the deadlines up to this time. Null means that the vehicle is forgotten. */
    public @Nullable TimelineState advanceTo(String vehicle, @Nullable TimelineState state, long nowMs, Output out) {
        if (state == null) {
            return null;
        }
        if (ImuJoin.deadlineMs(state.imu()) <= nowMs) {
            Turn turn = new Turn(vehicle, state, state.lastMs(), out);
            turn.atDeadline = true;
            requireNonNull(turn.imu).release(nowMs);
            state = turn.outcome();
        }
        Cadence cadence = state.cadence();
        if (silenceDeadlineMs(cadence) <= nowMs) {
            double limitS = silenceMs / 1000.0;
            out.alert(new Finding(AlertKind.VEHICLE_SILENT, limitS, limitS, "The vehicle has stopped sending epochs")
                    .ofVehicle(vehicle, Alert.State.RAISED, cadence.gpsNs() + silenceMs * NS_PER_MS));
            state = new TimelineState(
                    state.vehicle(), state.stream(), cadence.silenced(), state.lastMs(), state.conduct(), state.imu());
        }
        return state.lastMs() + EXPIRY_MS <= nowMs ? null : state;
    }

    public TimelineState accept(
            String vehicle, @Nullable TimelineState state, long receivedAtMs, Payload payload, Output out) {
        TimelineState due = advanceTo(vehicle, state, receivedAtMs - 1, out);
        TimelineState before = due == null ? TimelineState.NEW : due;
        Turn turn = new Turn(vehicle, before, max(before.lastMs(), receivedAtMs), out);
        if (payload instanceof Payload.Bytes piece) {
            turn.feed(
                    piece.bytes(),
                    turn.nowMs,
                    () -> store.newestEphemerisGpsNs(store.needsUntilMs(turn.nowMs), turn.nowMs));
        } else if (payload instanceof Payload.Upload upload) {
            turn.corrections("", upload.navigation());
            if (upload.epoch() != null) {
                turn.epoch(upload.epoch(), null);
            }
        } else if (payload instanceof Payload.Imu batch) {
            turn.samples(batch.samples());
        } else if (payload instanceof Payload.Unusable unusable) {
            turn.reject(unusable.cause(), unusable.reason(), null);
        } else {
            turn.reject(Rejects.Cause.INVALID, "corrections on the observations topic", null);
        }
        return turn.outcome();
    }

    private long silenceDeadlineMs(Cadence cadence) {
        return cadence.gpsNs() == 0 || cadence.silent() ? Long.MAX_VALUE : cadence.receivedAtMs() + silenceMs;
    }

    /** The handling of one record, which may hold any number of epochs. */
    private final class Turn extends GuardedStream {
        private final String vehicle;
        private final long nowMs;
        private final Output out;
        private VehicleState state;
        private Cadence cadence;
        private RejectTracker conduct;
        private @Nullable ImuJoin imu;
        private boolean atDeadline;

        Turn(String vehicle, TimelineState before, long nowMs, Output out) {
            super(before.stream(), before.conduct().damage());
            conduct = before.conduct();
            this.vehicle = vehicle;
            this.nowMs = nowMs;
            this.out = out;
            state = before.vehicle();
            cadence = before.cadence();
            imu = before.imu() == null ? null : new ImuJoin(before.imu(), imus.of(vehicle), this::solve);
        }

        TimelineState outcome() {
            return new TimelineState(
                    state, stream(), cadence, nowMs, conduct.with(damage()), imu == null ? null : imu.queue());
        }

        void samples(List<ImuSample> batch) {
            long latestGpsNs = GpsTime.ofUnixMs(nowMs) + AHEAD_NS;
            if (batch.stream().anyMatch(sample -> sample.gpsNs() > latestGpsNs)) {
                reject(Rejects.Cause.FUTURE, "an IMU sample is in the future", null);
                return;
            }
            imu = imu == null ? new ImuJoin(ImuQueue.NEW, imus.of(vehicle), this::solve) : imu;
            imu.addSamples(batch, cadence, nowMs);
        }

        @Override
        public void corrections(String provider, List<Correction> corrections) {
            corrections.forEach(correction -> state = state.learn(correction));
        }

        @Override
        protected void reject(Rejects.Cause cause, String reason, byte @Nullable [] bytes) {
            out.reject(cause, reason, bytes);
            boolean alerted = conduct.alerted();
            conduct = conduct.rejected(cause, nowMs);
            if (conduct.alerted() && !alerted) {
                tell(
                        new Finding(
                                AlertKind.INPUT_REJECTED,
                                Double.NaN,
                                Double.NaN,
                                "The vehicle's records are being rejected: " + reason),
                        Alert.State.RAISED,
                        cadence.gpsNs() == 0 ? GpsTime.ofUnixMs(nowMs) : cadence.gpsNs());
            }
        }

        @Override
        public void epoch(Epoch epoch, @Nullable Vector3 stationEcefM) {
            long gpsNs = epoch.gpsNs();
            long nowGpsNs = GpsTime.ofUnixMs(nowMs);
            if (gpsNs > nowGpsNs + AHEAD_NS) {
                reject(Rejects.Cause.FUTURE, "the epoch of " + GpsTime.text(gpsNs) + " is in the future", null);
                jump(gpsNs - nowGpsNs, cadence.gpsNs() == 0 ? nowGpsNs : cadence.gpsNs());
                return;
            }
            if (gpsNs <= cadence.gpsNs() && !restarts(gpsNs, nowGpsNs)) {
                reject(
                        Rejects.Cause.STALE,
                        "the epoch of " + GpsTime.text(gpsNs) + " is no newer than the last one",
                        null);
                return;
            }
            if (gpsNs > cadence.gpsNs() && imu != null && imu.hasPassed(gpsNs)) {
                reject(
                        Rejects.Cause.STALE,
                        "the epoch of " + GpsTime.text(gpsNs) + " came too long after its IMU samples",
                        null);
                return;
            }
            clearAlerts(gpsNs);
            Cadence last = cadence;
            cadence = cadence.accepted(gpsNs, nowMs);
            if (imu == null) {
                solve(epoch, nowMs, null, last);
            } else {
                imu.addEpoch(epoch, last, nowMs);
            }
        }

        /** Solves an epoch with the corrections of the time at which it came, however long it has waited since. */
        private void solve(Epoch epoch, long atMs, @Nullable ImuInput samples, Cadence last) {
            Positioner.Step step;
            try {
                step = positioner.step(
                        vehicle,
                        state,
                        epoch,
                        samples,
                        store.viewAt(atMs),
                        explain || isSkyDue(epoch.gpsNs(), last.gpsNs()));
            } catch (RuntimeException unforeseen) {
                // Thrown on, it would come again after every restart, and stop the whole fleet for one record.
                reject(Rejects.Cause.FAILED, "the epoch could not be solved: " + unforeseen, null);
                state = new VehicleState(null, state.monitor(), List.of(), null, null);
                return;
            }
            state = step.state();
            out.solution(step.solution());
            step.alerts().forEach(out::alert);
            // A backlog says nothing about the satellites now, and by a deadline the window may have closed.
            boolean newWindow = Witness.windowEndMs(atMs) != Witness.windowEndMs(last.receivedAtMs());
            if (newWindow && !atDeadline && GpsTime.ofUnixMs(atMs) - epoch.gpsNs() <= AHEAD_NS) {
                Witness.of(step, nowMs).forEach(out::witness);
            }
        }

        /** Each vehicle has its own moment, so that a fleet's do not all fall into one second. */
        private boolean isSkyDue(long gpsNs, long lastGpsNs) {
            long shiftNs = vehicle.hashCode() * NS_PER_S;
            return skyEveryNs > 0
                    && Math.floorDiv(gpsNs + shiftNs, skyEveryNs) != Math.floorDiv(lastGpsNs + shiftNs, skyEveryNs);
        }

        /** What a good epoch ends. */
        private void clearAlerts(long gpsNs) {
            if (cadence.silent()) {
                double silentS = (nowMs - cadence.receivedAtMs()) / 1000.0;
                tell(
                        new Finding(
                                AlertKind.VEHICLE_SILENT, silentS, silenceMs / 1000.0, "The vehicle is sending again"),
                        Alert.State.CLEARED,
                        gpsNs);
            }
            if (cadence.jumpAtMs() != 0 && nowMs - cadence.jumpAtMs() >= JUMP_CLEAR_MS) {
                tell(
                        new Finding(AlertKind.TIME_JUMP, 0, Double.NaN, "The receiver's time is continuous again"),
                        Alert.State.CLEARED,
                        gpsNs);
                cadence = cadence.jumpedAt(0);
            }
            boolean alerted = conduct.alerted();
            conduct = conduct.quiet(nowMs);
            if (alerted && !conduct.alerted()) {
                tell(
                        new Finding(
                                AlertKind.INPUT_REJECTED,
                                Double.NaN,
                                Double.NaN,
                                "The vehicle's records are usable again"),
                        Alert.State.CLEARED,
                        gpsNs);
            }
        }

        /**
         * The last accepted tag is in doubt if it was ahead of its own arrival, or if the run lies too far behind it
         * to be a resend. Otherwise the run repeats what was solved already, and will soon catch up.
         */
        private boolean restarts(long gpsNs, long nowGpsNs) {
            cadence = cadence.stray(gpsNs);
            boolean doubtful = cadence.gpsNs() > nowGpsNs + NS_PER_S || cadence.gpsNs() - gpsNs > RESEND_NS;
            if (cadence.strays() < RESTART_RUN || !doubtful) {
                return false;
            }
            jump(gpsNs - cadence.gpsNs(), gpsNs);
            return true;
        }

        private void jump(long byNs, long gpsNs) {
            if (cadence.jumpAtMs() == 0) {
                String message = "The receiver's time jumped " + (byNs > 0 ? "forwards" : "backwards") + " by "
                        + abs(byNs) / NS_PER_S + " s";
                tell(
                        new Finding(AlertKind.TIME_JUMP, GpsTime.seconds(byNs), Double.NaN, message),
                        Alert.State.RAISED,
                        gpsNs);
            }
            cadence = cadence.jumpedAt(nowMs);
        }

        private void tell(Finding finding, Alert.State change, long gpsNs) {
            out.alert(finding.ofVehicle(vehicle, change, gpsNs));
        }
    }
}
