package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.inertial.ImuInput;
import io.fleetfix.positioning.estimation.inertial.ImuOptions;
import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.estimation.inertial.Motion;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.store.CorrectionStore;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Joins one vehicle's IMU samples with its epochs, by GNSS time. An epoch waits a little for its samples, and samples
 * that go on without epochs bring empty ones, at the vehicle's rate. Each call returns the epochs that it made
 * due, in order. It lives for one record or deadline.
 */
final class ImuJoin {
    /** How far apart, in GNSS time and in arrival, the two may be sent. */
    private static final long SKEW_MS = CorrectionStore.GRACE_MS;

    private static final long SKEW_NS = SKEW_MS * NS_PER_MS;
    private static final int MAX_WAITING = 64;
    private static final long LEAST_INTERVAL_NS = 40 * NS_PER_MS;

    private final ImuOptions options;
    private final List<ImuSample> samples;
    private final List<WheelSample> wheels;
    private final List<ImuQueue.Waiting> waiting;
    private long batchAtMs;
    private long solvedGpsNs;
    private long intervalNs;
    private long lastGapNs;

    ImuJoin(ImuQueue queue, ImuOptions options) {
        this.options = options;
        samples = new ArrayList<>(queue.samples());
        wheels = new ArrayList<>(queue.wheels());
        waiting = new ArrayList<>(queue.waiting());
        batchAtMs = queue.batchAtMs();
        solvedGpsNs = queue.solvedGpsNs();
        intervalNs = queue.intervalNs();
        lastGapNs = queue.lastGapNs();
    }

    static long deadlineMs(@Nullable ImuQueue queue) {
        return queue == null || queue.waiting().isEmpty()
                ? Long.MAX_VALUE
                : queue.waiting().get(0).receivedAtMs() + SKEW_MS;
    }

    ImuQueue queue() {
        return new ImuQueue(
                List.copyOf(samples),
                List.copyOf(waiting),
                batchAtMs,
                solvedGpsNs,
                intervalNs,
                lastGapNs,
                List.copyOf(wheels));
    }

    /** Whether this time has been given a solution by the IMU alone. */
    boolean hasPassed(long gpsNs) {
        return gpsNs <= solvedGpsNs;
    }

    void addWheels(List<WheelSample> more) {
        wheels.addAll(more);
        wheels.subList(0, max(0, wheels.size() - Payload.Imu.MAX_SAMPLES)).clear();
    }

    /** Repeats are dropped. An empty batch says that no more are on their way. */
    List<DueEpoch> addSamples(Payload.Imu batch, Cadence cadence, long nowMs) {
        addWheels(batch.wheels());
        if (batch.samples().isEmpty() && !batch.wheels().isEmpty()) {
            // No epoch waits for wheel speeds.
            return List.of();
        }
        batchAtMs = batch.samples().isEmpty() ? 0 : nowMs;
        long credibleGpsNs = GpsTime.ofUnixMs(nowMs) + SKEW_NS;
        for (ImuSample sample : batch.samples()) {
            // One tag that was too early must not shut out all that follow it.
            while (newestGpsNs() > max(credibleGpsNs, sample.gpsNs())) {
                samples.remove(samples.size() - 1);
            }
            if (sample.gpsNs() > newestGpsNs()) {
                samples.add(sample);
            }
        }
        List<DueEpoch> due = release(nowMs);
        if (waiting.isEmpty()) {
            // Arrival counts too, or a backlog's samples would overtake its epochs.
            fill(
                    min(newestGpsNs(), cadence.gpsNs() + (nowMs - cadence.receivedAtMs()) * NS_PER_MS) - SKEW_NS,
                    cadence,
                    nowMs,
                    due);
        }
        samples.subList(0, max(0, samples.size() - Payload.Imu.MAX_SAMPLES)).clear();
        return due;
    }

    /** The epoch must be newer than the last. */
    List<DueEpoch> addEpoch(Epoch epoch, Cadence last, long nowMs) {
        long sinceNs = epoch.gpsNs() - last.gpsNs();
        List<DueEpoch> due = new ArrayList<>();
        if (intervalNs > 0 && sinceNs > 1.5 * intervalNs && waiting.isEmpty()) {
            fill(min(newestGpsNs(), epoch.gpsNs() - intervalNs / 2), last, nowMs, due);
        }
        // A single gap is an outage. Two alike are a new rate.
        boolean usual = sinceNs <= SKEW_NS;
        intervalNs = !usual
                ? intervalNs
                : max(
                        LEAST_INTERVAL_NS,
                        intervalNs == 0 || sinceNs < 1.5 * intervalNs || lastGapWasAlike(sinceNs)
                                ? sinceNs
                                : intervalNs);
        lastGapNs = sinceNs;
        waiting.add(new ImuQueue.Waiting(epoch, nowMs, last));
        due.addAll(release(nowMs));
        return due;
    }

    /** The epochs that have their samples, or will not get them. */
    List<DueEpoch> release(long nowMs) {
        List<DueEpoch> due = new ArrayList<>();
        while (!waiting.isEmpty()) {
            ImuQueue.Waiting first = waiting.get(0);
            long lackingNs = first.epoch().gpsNs() - newestGpsNs();
            boolean hopeful = batchAtMs != 0 && lackingNs <= SKEW_NS && nowMs < first.receivedAtMs() + SKEW_MS;
            if (lackingNs > Motion.HOLD_NS && hopeful && waiting.size() <= MAX_WAITING) {
                break;
            }
            waiting.remove(0);
            due.add(withSamples(first.epoch(), first.receivedAtMs(), first.last()));
        }
        return due;
    }

    private boolean lastGapWasAlike(long gapNs) {
        return abs(gapNs - lastGapNs) < gapNs / 10;
    }

    private void fill(long untilGpsNs, Cadence last, long nowMs, List<DueEpoch> due) {
        long endGpsNs = min(untilGpsNs, last.gpsNs() + GpsTime.nanos(options.maxOutageS()));
        while (intervalNs > 0
                && solvedGpsNs > 0
                && solvedGpsNs + intervalNs <= endGpsNs
                && isUnbroken(solvedGpsNs + intervalNs)) {
            due.add(withSamples(
                    new Epoch(solvedGpsNs + intervalNs, List.of()), nowMs, last.accepted(solvedGpsNs, nowMs)));
        }
    }

    /** A gap in the samples too means that the link was down, or the vehicle off. */
    private boolean isUnbroken(long untilGpsNs) {
        return Motion.of(new ImuInput(options, samples, List.of(), true), solvedGpsNs, untilGpsNs) != null;
    }

    private DueEpoch withSamples(Epoch epoch, long receivedAtMs, Cadence last) {
        solvedGpsNs = epoch.gpsNs();
        List<WheelSample> passed =
                wheels.stream().filter(one -> one.gpsNs() <= solvedGpsNs).toList();
        wheels.removeIf(one -> one.gpsNs() <= solvedGpsNs);
        ImuInput input = new ImuInput(options, List.copyOf(samples), passed, receivedAtMs - batchAtMs < SKEW_MS);
        int used = 0;
        while (used + 1 < samples.size() && samples.get(used + 1).gpsNs() <= solvedGpsNs) {
            used++;
        }
        samples.subList(0, used).clear();
        return new DueEpoch(epoch, receivedAtMs, input, last);
    }

    private long newestGpsNs() {
        return samples.isEmpty() ? 0 : samples.get(samples.size() - 1).gpsNs();
    }
}
