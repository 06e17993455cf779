package io.fleetfix.pipeline.operator;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.metrics.Tally;
import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.positioning.join.fleet.PeerMonitor;
import io.fleetfix.positioning.join.timeline.StrengthReport;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.Iterator;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** Drives the {@link PeerMonitor}. It must run at parallelism 1, and gets one small record of each vehicle in 10 s. */
public final class PeersOperator extends AbstractStreamOperator<Alert>
        implements OneInputStreamOperator<StrengthReport, Alert> {

    private static final long serialVersionUID = 1;

    private final long endMs;
    private transient @Nullable Running running;

    private record Running(PeerMonitor monitor, ListState<PeerMonitor.PeerState> stored, Tally<AlertKind> alerts) {}

    /** @param endMs windows that end after this never close */
    public PeersOperator(long endMs) {
        this.endMs = endMs;
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        ListState<PeerMonitor.PeerState> stored = context.getOperatorStateStore()
                .getListState(new ListStateDescriptor<>("peers", new AvroType<>(PeerMonitor.PeerState.class)));
        Iterator<PeerMonitor.PeerState> restored = stored.get().iterator();
        running = new Running(
                new PeerMonitor(restored.hasNext() ? restored.next() : PeerMonitor.PeerState.NEW),
                stored,
                Tally.ofAlerts(metrics));
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        Running now = requireNonNull(running);
        now.stored().update(List.of(now.monitor().state()));
    }

    @Override
    public void processElement(StreamRecord<StrengthReport> element) {
        requireNonNull(running).monitor().add(element.getValue());
    }

    @Override
    public void processWatermark(Watermark mark) throws Exception {
        Running now = requireNonNull(running);
        now.monitor().advanceTo(min(mark.getTimestamp(), endMs), alert -> {
            now.alerts().countIf(alert.state() == Alert.State.RAISED, alert.kind());
            output.collect(new StreamRecord<>(alert));
        });
        super.processWatermark(mark);
    }
}
