package io.fleetfix.pipeline.operator;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.metrics.Tally;
import io.fleetfix.pipeline.metrics.VehicleMetrics;
import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Dispatch;
import io.fleetfix.pipeline.wire.SnapshotPiece;
import io.fleetfix.pipeline.wire.VehicleSlot;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Admission;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.join.timeline.SatelliteReport;
import io.fleetfix.positioning.join.timeline.StrengthReport;
import io.fleetfix.positioning.join.timeline.Timeline;
import io.fleetfix.positioning.join.timeline.TimelineState;
import io.fleetfix.positioning.join.timeline.VehicleSnapshot;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.BroadcastState;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ReadOnlyBroadcastState;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.co.KeyedBroadcastProcessFunction;
import org.apache.flink.streaming.api.operators.TimestampedCollector;
import org.apache.flink.util.Collector;
import org.apache.flink.util.MathUtils;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;
import org.jspecify.annotations.Nullable;

/**
 * The time join. A vehicle's record is solved at once if the corrections are complete far enough, and otherwise waits
 * in keyed state. Timers only wake a vehicle up; what happens then is decided by the records' own times.
 */
public final class VehicleFunction extends KeyedBroadcastProcessFunction<String, Arrival, Dispatch, Solution> {
    /** Blocks by their sequence number. */
    public static final MapStateDescriptor<Long, Block> BLOCKS =
            new MapStateDescriptor<>("blocks", Types.LONG, new AvroType<>(Block.class));

    /** One entry: how far the blocks are complete. */
    public static final MapStateDescriptor<Boolean, Long> MARKER =
            new MapStateDescriptor<>("marker", Types.BOOLEAN, Types.LONG);

    private static final long serialVersionUID = 1;

    /** How many waiting records another may pass. It bounds the work of a flood. */
    private static final int MAX_OVERTAKEN = 4096;

    private final Settings settings;
    private final String topic;
    private final int partitions;
    private final long endMs;
    private final long snapshotEveryMs;
    private transient @Nullable Running running;
    private transient boolean indexed;

    private record Running(
            CorrectionStore store,
            Timeline timeline,
            ValueState<VehicleSlot> slot,
            MapState<Long, Arrival> waiting,
            VehicleMetrics metrics,
            Tally<Rejects.Cause> rejects,
            Tally<AlertKind> alerts) {}

    /**
     * Deadlines after {@code endMs} never fire.
     *
     * @param snapshotEveryMs how often each vehicle's state is published; 0 for never
     */
    public VehicleFunction(Settings settings, String topic, int partitions, long endMs, long snapshotEveryMs) {
        this.partitions = partitions;
        this.snapshotEveryMs = snapshotEveryMs;
        this.settings = settings;
        this.topic = topic;
        this.endMs = endMs;
    }

    @Override
    public void open(OpenContext context) {
        CorrectionStore store = new CorrectionStore(settings);
        MetricGroup metrics = getRuntimeContext().getMetricGroup();
        running = new Running(
                store,
                new Timeline(settings, store),
                getRuntimeContext().getState(new ValueStateDescriptor<>("vehicle", new AvroType<>(VehicleSlot.class))),
                getRuntimeContext()
                        .getMapState(new MapStateDescriptor<>("waiting", Types.LONG, new AvroType<>(Arrival.class))),
                new VehicleMetrics(metrics),
                Tally.ofRejects(metrics),
                Tally.ofAlerts(metrics));
    }

    @Override
    public void processBroadcastElement(Dispatch dispatch, Context context, Collector<Solution> out) throws Exception {
        BroadcastState<Long, Block> blocks = context.getBroadcastState(BLOCKS);
        CorrectionStore store = running(blocks).store();
        Block block = dispatch.block();
        if (block != null) {
            blocks.put(block.sequence(), block);
            store.add(block);
            return;
        }
        BroadcastState<Boolean, Long> marker = context.getBroadcastState(MARKER);
        marker.put(true, max(completeToMs(marker), dispatch.completeToMs()));
        // At a checkpoint every task has seen the same watermarks, and has solved all that was received by then.
        // So what is pruned here is invisible to the waiting epochs of every task, also after rescaling.
        for (long sequence : store.prune(min(context.currentWatermark(), endMs))) {
            blocks.remove(sequence);
        }
    }

    @Override
    public void processElement(Arrival read, ReadOnlyContext context, Collector<Solution> out) throws Exception {
        Visit visit = new Visit(context, out);
        visit.admission = visit.admission.next(read.payload(), read.receivedAtMs());
        Payload payload = visit.admission.payload();
        if (payload == null) {
            visit.now.rejects().count(Rejects.Cause.OVER_LIMIT);
            return;
        }
        Arrival arrival = visit.admission.refused() ? read.asRefused() : read;
        visit.partition = visit.partition == VehicleSlot.UNKNOWN || visit.partition == read.partition()
                ? read.partition()
                : VehicleSlot.SEVERAL;
        visit.drain();
        if (visit.firstWaiting == visit.nextWaiting && visit.isReady(arrival)) {
            visit.solve(arrival, payload, false);
        } else {
            visit.now.metrics().waits(visit.vehicle);
            visit.enqueue(arrival);
            context.timerService().registerEventTimeTimer(visit.readyAtMs(arrival));
        }
        visit.finish(context.timerService());
    }

    @Override
    public void onTimer(long timeMs, OnTimerContext context, Collector<Solution> out) throws Exception {
        Visit visit = new Visit(context, out);
        visit.drain();
        // What a deadline rejects belongs to no record.
        visit.current = new Arrival(visit.vehicle, timeMs, -1, -1, new byte[0]);
        if (timeMs > endMs) {
            visit.state = visit.now.timeline().advanceTo(visit.vehicle, visit.state, endMs, visit);
            visit.state = visit.now.timeline().finish(visit.vehicle, visit.state, visit);
        } else if (timeMs == visit.timerMs) {
            visit.timerMs = Long.MAX_VALUE;
            visit.now.metrics().fires(timeMs);
            visit.state = visit.now.timeline().advanceTo(visit.vehicle, visit.state, timeMs, visit);
        }
        visit.finish(context.timerService());
    }

    /** Broadcast state cannot be read in {@code open}, so the index is rebuilt at its first use after a restore. */
    private Running running(ReadOnlyBroadcastState<Long, Block> blocks) throws Exception {
        Running now = requireNonNull(running);
        if (!indexed) {
            Map<Long, Block> inOrder = new TreeMap<>();
            blocks.immutableEntries().forEach(entry -> inOrder.put(entry.getKey(), entry.getValue()));
            inOrder.values().forEach(now.store()::add);
            indexed = true;
        }
        return now;
    }

    private static long completeToMs(ReadOnlyBroadcastState<Boolean, Long> marker) throws Exception {
        return Objects.requireNonNullElse(marker.get(true), Long.MIN_VALUE);
    }

    /** One call for one vehicle: its state is read once, worked on, and written once. */
    private final class Visit implements Timeline.Output {
        private final ReadOnlyContext context;
        private final Collector<Solution> out;
        private final Running now;
        private final String vehicle;
        private final long completeToMs;
        private @Nullable TimelineState state;
        private Admission admission;
        private long firstWaiting;
        private long nextWaiting;
        private long timerMs;
        private int partition;
        private @Nullable Arrival current;

        Visit(ReadOnlyContext context, Collector<Solution> out) throws Exception {
            this.context = context;
            this.out = out;
            now = running(context.getBroadcastState(BLOCKS));
            vehicle = context.getCurrentKey();
            completeToMs = completeToMs(context.getBroadcastState(MARKER));
            VehicleSlot slot = Objects.requireNonNullElse(now.slot().value(), VehicleSlot.NEW);
            state = slot.timeline();
            admission = new Admission(null, slot.allowance(), slot.postedAllowance());
            firstWaiting = slot.firstWaiting();
            nextWaiting = slot.nextWaiting();
            timerMs = slot.timerMs();
            partition = slot.partition();
        }

        /**
         * How far every partition must have been read. Producers with another partitioner than Java's, such as librdkafka,
         * can spread a vehicle over several. A new vehicle, or one on an unusual partition, waits for all earlier records,
         * which would show that.
         */
        long orderedAtMs(Arrival arrival) {
            if (partition == VehicleSlot.SEVERAL) {
                return arrival.receivedAtMs();
            }
            boolean usual = state != null
                    && partition == BuiltInPartitioner.partitionForKey(vehicle.getBytes(UTF_8), partitions);
            return partitions > 1 && !usual ? arrival.receivedAtMs() - 1 : Long.MIN_VALUE;
        }

        boolean isReady(Arrival arrival) {
            return now.store().needsUntilMs(arrival.receivedAtMs()) <= completeToMs
                    && orderedAtMs(arrival) <= context.currentWatermark();
        }

        long readyAtMs(Arrival arrival) {
            return max(orderedAtMs(arrival), now.store().needsUntilMs(arrival.receivedAtMs()));
        }

        void enqueue(Arrival arrival) throws Exception {
            long at = nextWaiting++;
            for (long least = max(firstWaiting, at - MAX_OVERTAKEN);
                    partition == VehicleSlot.SEVERAL && at > least;
                    at--) {
                Arrival before = now.waiting().get(at - 1);
                if (Arrival.ORDER.compare(before, arrival) < 0) {
                    break;
                }
                now.waiting().put(at, before);
            }
            now.waiting().put(at, arrival);
        }

        void drain() throws Exception {
            for (; firstWaiting < nextWaiting; firstWaiting++) {
                Arrival arrival = now.waiting().get(firstWaiting);
                if (!isReady(arrival)) {
                    return;
                }
                now.waiting().remove(firstWaiting);
                solve(arrival, arrival.payload(), true);
            }
        }

        void solve(Arrival arrival, Payload payload, boolean waited) {
            current = arrival;
            publishIfDue(arrival.receivedAtMs());
            now.metrics().begins(vehicle, arrival.receivedAtMs(), waited);
            state = now.timeline().accept(vehicle, state, arrival.receivedAtMs(), payload, this);
        }

        /** Before the first record of each period. Each vehicle has its own, so that a fleet's do not come at once. */
        private void publishIfDue(long nowMs) {
            TimelineState before = Objects.requireNonNullElse(state, TimelineState.NEW);
            long shiftMs = MathUtils.murmurHash(vehicle.hashCode());
            if (snapshotEveryMs > 0
                    && (nowMs + shiftMs) / snapshotEveryMs > (before.lastMs() + shiftMs) / snapshotEveryMs) {
                SnapshotPiece.of(vehicle, nowMs, before.lastMs(), new VehicleSnapshot(before))
                        .forEach(piece -> context.output(SideOutputs.SNAPSHOTS, piece));
            }
        }

        /** A timer that is early does no harm, so it is moved only when the deadline comes nearer: not at each epoch. */
        void finish(TimerService timers) throws Exception {
            if (firstWaiting < nextWaiting && partitions > 1) {
                // What the first record waits for may have changed since it came.
                long readyAtMs = readyAtMs(now.waiting().get(firstWaiting));
                if (readyAtMs > context.currentWatermark()) {
                    timers.registerEventTimeTimer(readyAtMs);
                }
            }
            long deadlineMs = state == null ? Long.MAX_VALUE : now.timeline().nextDeadlineMs(state);
            if (deadlineMs < timerMs && deadlineMs <= endMs) {
                timers.deleteEventTimeTimer(timerMs);
                timers.registerEventTimeTimer(deadlineMs);
                timerMs = deadlineMs;
            }
            if (state != null && state.held() != null && state.held().untilMs() > endMs) {
                timers.registerEventTimeTimer(state.held().untilMs());
            }
            if (state == null && firstWaiting == nextWaiting) {
                // A timer holds the name of a vehicle that has been erased.
                timers.deleteEventTimeTimer(timerMs);
                now.slot().clear();
            } else {
                now.slot()
                        .update(new VehicleSlot(
                                state,
                                admission.live(),
                                firstWaiting,
                                nextWaiting,
                                timerMs,
                                admission.posted(),
                                partition));
            }
        }

        @Override
        public void solution(Solution solution) {
            now.metrics().solved(solution);
            // A record may have waited, and the solution is as old as that record, not as the one that woke it.
            ((TimestampedCollector<Solution>) out)
                    .setAbsoluteTimestamp(requireNonNull(current).receivedAtMs());
            out.collect(solution);
            now.metrics().resumes();
        }

        @Override
        public void alert(Alert alert) {
            now.alerts().countIf(alert.state() == Alert.State.RAISED, alert.kind());
            context.output(SideOutputs.ALERTS, alert);
        }

        @Override
        public void repeat() {
            now.metrics().repeated();
        }

        @Override
        public void satelliteReport(SatelliteReport report) {
            context.output(SideOutputs.REPORTS, report);
        }

        @Override
        public void strengthReport(StrengthReport report) {
            context.output(SideOutputs.STRENGTHS, report);
        }

        @Override
        public void reject(Cause cause, String reason, byte @Nullable [] bytes) {
            now.rejects().count(cause);
            context.output(SideOutputs.REJECTS, requireNonNull(current).reject(topic, cause, reason, bytes));
        }
    }
}
