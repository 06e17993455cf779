package io.fleetfix.pipeline.operator;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.metrics.SourceAges;
import io.fleetfix.pipeline.metrics.Tally;
import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Dispatch;
import io.fleetfix.pipeline.wire.SnapshotPiece;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.run.CorrectionsSnapshot;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStage;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Puts corrections into their one order, passes them through the {@link CorrectionStage}, and says how far it is
 * complete. It must run at parallelism 1. It is an operator, not a function, because it acts on each watermark.
 */
public final class CorrectionsOperator extends AbstractStreamOperator<Dispatch>
        implements OneInputStreamOperator<Arrival, Dispatch> {
    private static final long serialVersionUID = 1;

    private final Settings settings;
    private final String topic;
    private final long endMs;
    private final long snapshotEveryMs;
    private transient @Nullable Running running;
    private transient @Nullable CorrectionStage stage;
    private transient long snapshotAtMs;

    private record Running(
            PriorityQueue<Arrival> waiting,
            ListState<CorrectionStage.StageState> storedStage,
            ListState<Arrival> storedWaiting,
            List<Block> lasting,
            ListState<Block> storedLasting,
            SourceAges ages,
            Tally<Rejects.Cause> rejects,
            Tally<AlertKind> alerts) {}

    /** One that publishes no snapshots. Deadlines after {@code endMs} never fire. */
    public CorrectionsOperator(Settings settings, String topic, long endMs) {
        this(settings, topic, endMs, 0);
    }

    public CorrectionsOperator(Settings settings, String topic, long endMs, long snapshotEveryMs) {
        this.snapshotEveryMs = snapshotEveryMs;
        this.settings = settings;
        this.topic = topic;
        this.endMs = endMs;
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        ListState<CorrectionStage.StageState> storedStage = context.getOperatorStateStore()
                .getListState(new ListStateDescriptor<>("stage", new AvroType<>(CorrectionStage.StageState.class)));
        ListState<Arrival> storedWaiting = context.getOperatorStateStore()
                .getListState(new ListStateDescriptor<>("waiting", new AvroType<>(Arrival.class)));
        Iterator<CorrectionStage.StageState> restored = storedStage.get().iterator();
        stage = new CorrectionStage(settings, restored.hasNext() ? restored.next() : CorrectionStage.StageState.NEW);
        PriorityQueue<Arrival> waiting = new PriorityQueue<>(Arrival.ORDER);
        storedWaiting.get().forEach(waiting::add);
        ListState<Block> storedLasting = context.getOperatorStateStore()
                .getListState(new ListStateDescriptor<>("lasting", new AvroType<>(Block.class)));
        List<Block> lasting = new ArrayList<>();
        storedLasting.get().forEach(lasting::add);
        if (lasting.isEmpty()) {
            // Release 0.1.0 kept no such list. The stage never passes on again what it knows, so those are needed most.
            lasting.addAll(stage.state().known());
        }
        running = new Running(
                waiting,
                storedStage,
                storedWaiting,
                lasting,
                storedLasting,
                new SourceAges(metrics),
                Tally.ofRejects(metrics),
                Tally.ofAlerts(metrics));
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        Running now = requireNonNull(running);
        now.storedStage().update(List.of(requireNonNull(stage).state()));
        now.storedLasting().update(now.lasting());
        now.storedWaiting().update(new ArrayList<>(now.waiting()));
    }

    @Override
    public void processElement(StreamRecord<Arrival> element) {
        requireNonNull(running).waiting().add(element.getValue());
    }

    @Override
    public void processWatermark(Watermark mark) throws Exception {
        Running now = requireNonNull(running);
        long completeToMs = mark.getTimestamp();
        while (!now.waiting().isEmpty() && now.waiting().element().receivedAtMs() <= completeToMs) {
            Arrival arrival = now.waiting().remove();
            accept(arrival);
        }
        requireNonNull(stage).advanceTo(min(completeToMs, endMs), new Emitter(null));
        now.ages().update(stage.agesS(min(completeToMs, endMs)));
        output.collect(new StreamRecord<>(new Dispatch(null, completeToMs)));
        super.processWatermark(mark);
    }

    private void accept(Arrival arrival) {
        long nowMs = arrival.receivedAtMs();
        if (snapshotEveryMs > 0 && nowMs / snapshotEveryMs > snapshotAtMs / snapshotEveryMs) {
            publishSnapshot(nowMs);
        }
        Payload payload = arrival.payload();
        if (payload instanceof CorrectionsSnapshot snapshot) {
            stage = snapshot.resume(settings, requireNonNull(stage), new Emitter(arrival));
        } else {
            requireNonNull(stage).accept(arrival.key(), nowMs, payload, new Emitter(arrival));
        }
    }

    private void publishSnapshot(long nowMs) {
        snapshotAtMs = nowMs;
        List<Block> lasting = requireNonNull(running).lasting();
        List<Block> kept = lasting.stream()
                .map(block -> CorrectionsSnapshot.lastingPart(block, nowMs))
                .filter(Objects::nonNull)
                .toList();
        lasting.clear();
        lasting.addAll(kept);
        SnapshotPiece.of(
                        SnapshotPiece.CORRECTIONS,
                        nowMs,
                        0,
                        new CorrectionsSnapshot(requireNonNull(stage).state(), kept))
                .forEach(piece -> output.collect(SideOutputs.SNAPSHOTS, new StreamRecord<>(piece)));
    }

    private final class Emitter implements CorrectionStage.Output {
        private final @Nullable Arrival arrival;

        Emitter(@Nullable Arrival arrival) {
            this.arrival = arrival;
        }

        @Override
        public long clockAheadNs() {
            return requireNonNull(arrival).aheadMs() * GpsTime.NS_PER_MS;
        }

        @Override
        public void block(Block block) {
            output.collect(new StreamRecord<>(new Dispatch(block, Long.MIN_VALUE)));
            Block part = snapshotEveryMs > 0 ? CorrectionsSnapshot.lastingPart(block, block.receivedAtMs()) : null;
            if (part != null) {
                requireNonNull(running).lasting().add(part);
            }
        }

        @Override
        public void alert(Alert alert) {
            requireNonNull(running).alerts().countIf(alert.state() == Alert.State.RAISED, alert.kind());
            output.collect(SideOutputs.ALERTS, new StreamRecord<>(alert));
        }

        @Override
        public void reject(Cause cause, String reason, byte @Nullable [] bytes) {
            requireNonNull(running).rejects().count(cause);
            output.collect(
                    SideOutputs.REJECTS,
                    new StreamRecord<>(requireNonNull(arrival).reject(topic, cause, reason, bytes)));
        }
    }
}
