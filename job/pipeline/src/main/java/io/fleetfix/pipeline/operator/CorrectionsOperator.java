package io.fleetfix.pipeline.operator;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.metrics.SourceAges;
import io.fleetfix.pipeline.metrics.Tally;
import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Dispatch;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStage;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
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
    private transient @Nullable Running running;

    private record Running(
            CorrectionStage stage,
            PriorityQueue<Arrival> waiting,
            ListState<CorrectionStage.StageState> storedStage,
            ListState<Arrival> storedWaiting,
            SourceAges ages,
            Tally<Rejects.Cause> rejects,
            Tally<AlertKind> alerts) {}

    /** @param endMs deadlines after this never fire */
    public CorrectionsOperator(Settings settings, String topic, long endMs) {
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
        CorrectionStage stage =
                new CorrectionStage(settings, restored.hasNext() ? restored.next() : CorrectionStage.StageState.NEW);
        PriorityQueue<Arrival> waiting = new PriorityQueue<>(Arrival.ORDER);
        storedWaiting.get().forEach(waiting::add);
        running = new Running(
                stage,
                waiting,
                storedStage,
                storedWaiting,
                new SourceAges(metrics),
                Tally.ofRejects(metrics),
                Tally.ofAlerts(metrics));
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        Running now = requireNonNull(running);
        now.storedStage().update(List.of(now.stage().state()));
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
            now.stage().accept(arrival.key(), arrival.receivedAtMs(), arrival.payload(), new Emitter(arrival));
        }
        now.stage().advanceTo(min(completeToMs, endMs), new Emitter(null));
        now.ages().update(now.stage().agesS(min(completeToMs, endMs)));
        output.collect(new StreamRecord<>(new Dispatch(null, completeToMs)));
        super.processWatermark(mark);
    }

    private final class Emitter implements CorrectionStage.Output {
        private final @Nullable Arrival arrival;

        Emitter(@Nullable Arrival arrival) {
            this.arrival = arrival;
        }

        @Override
        public void block(Block block) {
            output.collect(new StreamRecord<>(new Dispatch(block, Long.MIN_VALUE)));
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
