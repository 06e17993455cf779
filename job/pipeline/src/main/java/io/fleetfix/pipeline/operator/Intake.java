package io.fleetfix.pipeline.operator;

import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.metrics.Tally;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.positioning.input.Rejects;
import java.util.HashMap;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** Follows a source: makes {@code received_at} monotonic in each partition, drops ticks, and rejects keyless records. */
public final class Intake extends ProcessFunction<Arrival, Arrival> implements CheckpointedFunction {
    private static final long serialVersionUID = 1;

    private final String topic;
    private final HashMap<Integer, Long> latestMs = new HashMap<>();
    private transient @Nullable ListState<Tuple2<Integer, Long>> stored;

    private transient @Nullable Tally<Rejects.Cause> rejects;

    public Intake(String topic) {
        this.topic = topic;
    }

    @Override
    public void open(OpenContext context) {
        rejects = Tally.ofRejects(getRuntimeContext().getMetricGroup());
    }

    @Override
    public void processElement(Arrival read, Context context, Collector<Arrival> out) {
        long receivedAtMs = latestMs.merge(read.partition(), read.receivedAtMs(), Math::max);
        if (read.isTick()) {
            return;
        }
        Arrival arrival = read.receivedAt(receivedAtMs);
        String objection = arrival.objection();
        if (objection == null) {
            out.collect(arrival);
        } else {
            requireNonNull(rejects).count(Rejects.Cause.INVALID);
            context.output(SideOutputs.REJECTS, arrival.reject(topic, Rejects.Cause.INVALID, objection, null));
        }
    }

    /** Every task restores every partition's time, because any of them may get the partition. */
    @Override
    public void initializeState(FunctionInitializationContext context) throws Exception {
        ListState<Tuple2<Integer, Long>> state = context.getOperatorStateStore()
                .getUnionListState(
                        new ListStateDescriptor<>("latest", Types.<Tuple2<Integer, Long>>TUPLE(Types.INT, Types.LONG)));
        state.get().forEach(entry -> latestMs.merge(entry.f0, entry.f1, Math::max));
        stored = state;
    }

    @Override
    public void snapshotState(FunctionSnapshotContext context) throws Exception {
        requireNonNull(stored)
                .update(latestMs.entrySet().stream()
                        .map(entry -> Tuple2.of(entry.getKey(), entry.getValue()))
                        .toList());
    }
}
