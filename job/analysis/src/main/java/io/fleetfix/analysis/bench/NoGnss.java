package io.fleetfix.analysis.bench;

import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Dispatch;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.result.SolutionBuilder;
import io.fleetfix.simulation.Simulation;
import java.io.IOException;
import java.util.Objects;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.functions.co.KeyedBroadcastProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** Stands in for the time join, to show what Kafka and Flink cost alone: it counts in state and emits a solution. */
final class NoGnss extends KeyedBroadcastProcessFunction<String, Arrival, Dispatch, Solution> {
    private static final long serialVersionUID = 1;

    private transient @Nullable ValueState<Integer> count;

    @Override
    public void open(OpenContext context) {
        count = getRuntimeContext().getState(new ValueStateDescriptor<>("count", Types.INT));
    }

    @Override
    public void processElement(Arrival arrival, ReadOnlyContext context, Collector<Solution> out) throws IOException {
        int n = Objects.requireNonNullElse(requireNonNull(count).value(), 0);
        count.update(n + 1);
        out.collect(new SolutionBuilder(arrival.key(), 0, n)
                .position(Mode.PPP, n, n, n)
                .velocity(n, n, n)
                .sigmas(n, n, n)
                .levels(n, n)
                .selection(n, true, n)
                .gap(n)
                .source(Simulation.SOURCE)
                .attitude(n, n, n)
                .build());
    }

    @Override
    public void processBroadcastElement(Dispatch dispatch, Context context, Collector<Solution> out) {
        // Corrections are GNSS work.
    }
}
