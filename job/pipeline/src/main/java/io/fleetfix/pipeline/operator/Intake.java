package io.fleetfix.pipeline.operator;

import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.metrics.Tally;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.positioning.join.input.Rejects;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** Follows a source: drops ticks, and rejects keyless records. */
public final class Intake extends ProcessFunction<Arrival, Arrival> {
    private static final long serialVersionUID = 1;

    private final String topic;
    private transient @Nullable Tally<Rejects.Cause> rejects;

    public Intake(String topic) {
        this.topic = topic;
    }

    @Override
    public void open(OpenContext context) {
        rejects = Tally.ofRejects(getRuntimeContext().getMetricGroup());
    }

    @Override
    public void processElement(Arrival arrival, Context context, Collector<Arrival> out) {
        if (arrival.isTick()) {
            return;
        }
        String objection = arrival.objection();
        if (objection == null) {
            out.collect(arrival);
        } else {
            requireNonNull(rejects).count(Rejects.Cause.INVALID);
            context.output(SideOutputs.REJECTS, arrival.reject(topic, Rejects.Cause.INVALID, objection, null));
        }
    }
}
