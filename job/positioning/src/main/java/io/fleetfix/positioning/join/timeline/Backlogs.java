package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.estimation.inertial.ImuInput;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.codec.SensorSample;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.input.GuardedStream;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.input.TokenBucket;
import io.fleetfix.positioning.join.store.Block;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Solves one vehicle's late epochs. It cannot reach the live filter or the alerts. It lives for one record or deadline. */
final class Backlogs {
    /** A backlog that has got nothing for this long has ended. */
    private static final long IDLE_MS = 3_600_000;

    /** How often, in a backlog's own time, it looks for ephemerides that the live upload has decoded. */
    private static final long BORROW_EVERY_NS = 60 * NS_PER_S;

    private final RecordContext context;
    private final List<Backlog> open;

    Backlogs(RecordContext context, List<Backlog> before) {
        this.context = context;
        open = new ArrayList<>(before);
        open.removeIf(backlog -> backlog.lastMs() + IDLE_MS <= context.nowMs);
    }

    List<Backlog> state() {
        return List.copyOf(open);
    }

    /** An unsolved epoch of the live upload that is not newer than the last live one. */
    void solve(Epoch epoch, VehicleState live) {
        Lane lane = new Lane(take(Backlog.LIVE_UPLOAD), live);
        lane.solve(epoch);
        keep(lane);
    }

    /** An ephemeris of the live upload that is too old for the live filter. */
    void learn(Correction decoded) {
        Lane lane = new Lane(take(Backlog.LIVE_UPLOAD), VehicleState.NEW);
        lane.corrections("", List.of(decoded));
        keep(lane);
    }

    /** The tag of the live upload's last late epoch; 0 if there is none. */
    long lastGpsNs() {
        int at = indexOf(Backlog.LIVE_UPLOAD);
        return at < 0 ? 0 : open.get(at).gpsNs();
    }

    /** Each piece starts with a full budget for damage, because its sender has been told that it may delete the log. */
    void read(Payload.LogPiece piece, List<Payload.Recalled> corrections, VehicleState live) {
        Lane lane = new Lane(take(piece.upload()), live);
        lane.use(corrections);
        lane.feed(
                piece.bytes(),
                context.nowMs,
                () -> Backlog.weekReferenceGpsNs(context.nowMs, context.solver.newestEphemerisGpsNs(context.nowMs)));
        if (piece.last()) {
            lane.finish();
            lane.endJoin();
        } else {
            keep(lane);
        }
    }

    private int indexOf(String upload) {
        for (int i = 0; i < open.size(); i++) {
            if (open.get(i).upload().equals(upload)) {
                return i;
            }
        }
        return -1;
    }

    private Backlog take(String upload) {
        int at = indexOf(upload);
        return at < 0 ? Backlog.of(upload) : open.remove(at);
    }

    /** The list is in order of use, so it is an abandoned upload that makes way. One place is the live upload's. */
    private void keep(Lane lane) {
        open.add(lane.state());
        if (open.size() > Payload.LogPiece.MAX_OPEN + 1) {
            open.remove(0);
        }
    }

    private final class Lane extends GuardedStream {
        private final String upload;
        private final VehicleState live;
        private VehicleState vehicle;
        private long lastGpsNs;
        private @Nullable ImuJoin imu;

        /** What came with the piece in place of the job's corrections, or null. */
        private @Nullable CorrectionView recalled;

        /** The tags of the log's own epochs in the join, which also makes empty ones. */
        private final Set<Long> joined = new HashSet<>();

        Lane(Backlog before, VehicleState live) {
            super(before.stream(), TokenBucket.UNUSED);
            this.live = live;
            upload = before.upload();
            vehicle = before.vehicle();
            lastGpsNs = before.gpsNs();
            ImuQueue queue = before.imu();
            if (queue != null) {
                imu = new ImuJoin(queue, context.tuning.imu());
                queue.waiting().forEach(one -> joined.add(one.epoch().gpsNs()));
            }
        }

        /** Ephemerides alone do not take the place of the job's corrections, among which may be final products. */
        void use(List<Payload.Recalled> blocks) {
            if (!Payload.Recalled.correctRanges(blocks)) {
                blocks.forEach(block -> corrections("", block.items()));
                return;
            }
            try {
                recalled = context.solver.viewOf(blocks.stream()
                        .map(one -> new Block(one.sequence(), one.source(), one.receivedAtMs(), one.items()))
                        .toList());
            } catch (RuntimeException senseless) {
                reject(
                        Rejects.Cause.INVALID,
                        "the corrections that came with the log are unusable: " + senseless,
                        null);
            }
        }

        Backlog state() {
            return new Backlog(upload, stream(), vehicle, lastGpsNs, context.nowMs, imu == null ? null : imu.queue());
        }

        @Override
        public void epoch(Station station, Epoch epoch) {
            VehicleState known =
                    vehicle.ephemerides().size() < live.ephemerides().size() ? live : vehicle;
            if (!context.admits(epoch, known) && !context.cannotJudge(epoch, known)) {
                reject(Rejects.Cause.FUTURE, RecordContext.describe(epoch.gpsNs()) + " is in the future", null);
                return;
            }
            if (imu != null && (epoch.gpsNs() <= lastGpsNs || imu.hasPassed(epoch.gpsNs()))) {
                endJoin();
            }
            if (!context.isNew(epoch.gpsNs(), lastGpsNs)) {
                // Else the samples would fill a time that has its solutions already.
                endJoin();
            } else if (imu == null) {
                solve(epoch);
            } else {
                Cadence last = cadence();
                lastGpsNs = epoch.gpsNs();
                joined.add(lastGpsNs);
                imu.addEpoch(epoch, last, GpsTime.toUnixMs(lastGpsNs)).forEach(this::solveJoined);
            }
        }

        @Override
        public void sensors(List<SensorSample> decoded) {
            Payload.Imu batch = Payload.Imu.of(decoded, List.of());
            if (!context.isFuture(batch)) {
                imu = imu == null ? new ImuJoin(ImuQueue.NEW, context.tuning.imu()) : imu;
                imu.addSamples(
                                batch,
                                cadence(),
                                GpsTime.toUnixMs(decoded.get(decoded.size() - 1).gpsNs()))
                        .forEach(this::solveJoined);
            }
        }

        @Override
        public void wheel(WheelSample sample) {
            if (imu != null) {
                imu.addWheels(List.of(sample));
            }
        }

        /** Solves the epochs that still wait for samples. */
        void endJoin() {
            if (imu != null) {
                imu.release(Long.MAX_VALUE).forEach(this::solveJoined);
                imu = null;
            }
        }

        /** A log arrives all at once, so its epochs and samples are joined as if each had come at its own time. */
        private Cadence cadence() {
            return Cadence.NEW.accepted(lastGpsNs, GpsTime.toUnixMs(lastGpsNs));
        }

        @Override
        public void corrections(String provider, List<Correction> corrections) {
            corrections.forEach(correction -> vehicle = vehicle.learn(correction));
        }

        @Override
        public int glonassChannel(Satellite satellite) {
            return context.solver.glonassChannel(satellite, context.nowMs);
        }

        @Override
        protected void reject(Rejects.Cause cause, String reason, byte @Nullable [] bytes) {
            context.out.reject(cause, reason, bytes);
        }

        void solve(Epoch epoch) {
            step(epoch, null, lastGpsNs);
            lastGpsNs = epoch.gpsNs();
            context.markSolved(lastGpsNs);
        }

        /** An epoch counts as solved only now, because an upload may break off while it waits, or another overtake it. */
        private void solveJoined(DueEpoch due) {
            long gpsNs = due.epoch().gpsNs();
            long beforeGpsNs = due.last().gpsNs();
            boolean real = joined.remove(gpsNs);
            if (real ? context.isNew(gpsNs, beforeGpsNs) : !context.solved().contains(gpsNs, beforeGpsNs)) {
                step(due.epoch(), due.imu(), beforeGpsNs);
                if (real) {
                    context.markSolved(gpsNs);
                }
            }
        }

        private void step(Epoch epoch, @Nullable ImuInput samples, long beforeGpsNs) {
            if (epoch.gpsNs() / BORROW_EVERY_NS != beforeGpsNs / BORROW_EVERY_NS) {
                borrowNavigation(epoch.gpsNs());
            }
            DueEpoch due =
                    new DueEpoch(epoch, context.nowMs, samples, Cadence.NEW.accepted(beforeGpsNs, context.nowMs));
            Positioner.Step step = context.solver.solve(context.tuning, vehicle, due, recalled, context.out);
            vehicle = step.state();

            context.out.stepped(step);
            context.out.solution(step.solution().asLate());
        }

        /** A receiver takes half a minute to send its ephemerides again, and a piece of its log may be shorter. */
        private void borrowNavigation(long gpsNs) {
            List<Ephemeris> newestFirst = live.ephemerides();
            for (int i = newestFirst.size() - 1; i >= 0; i--) {
                Ephemeris one = newestFirst.get(i);
                if (one.validFromGpsNs() <= gpsNs + BORROW_EVERY_NS && gpsNs <= one.validUntilGpsNs()) {
                    vehicle = vehicle.learn(one);
                }
            }
            Klobuchar coefficients = live.klobuchar();
            if (vehicle.klobuchar() == null && coefficients != null) {
                vehicle = vehicle.learn(coefficients);
            }
        }
    }
}
