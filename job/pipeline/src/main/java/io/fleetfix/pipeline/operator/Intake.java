package io.fleetfix.pipeline.operator;

import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.metrics.Tally;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.time.Instant;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.streaming.api.operators.ProcessOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** Follows a source: drops ticks, rejects what no vehicle or source may get, and reports lost input and a wrong clock. */
public final class Intake extends ProcessFunction<Arrival, Arrival> {
    private static final long serialVersionUID = 1;

    private final String topic;
    private final boolean takesSnapshots;
    private transient @Nullable Metrics metrics;

    private record Metrics(Tally<Rejects.Cause> rejects, Tally<AlertKind> alerts, Counter lost) {}

    /** A replay takes snapshots, because an export begins with them. A live job must not let a sender set its state. */
    public Intake(String topic, boolean takesSnapshots) {
        this.topic = topic;
        this.takesSnapshots = takesSnapshots;
    }

    /** {@code flink stop --drain} sends the end of time, which would fire every deadline. Only a replay passes it on. */
    public ProcessOperator<Arrival, Arrival> operator(boolean bounded) {
        return new ProcessOperator<>(this) {
            private static final long serialVersionUID = 1;

            @Override
            public void processWatermark(Watermark mark) throws Exception {
                if (bounded || mark.getTimestamp() != Long.MAX_VALUE) {
                    super.processWatermark(mark);
                }
            }
        };
    }

    @Override
    public void open(OpenContext context) {
        MetricGroup group = getRuntimeContext().getMetricGroup();
        metrics = new Metrics(
                Tally.ofRejects(group), Tally.ofAlerts(group), Tally.ours(group).counter("input_lost"));
    }

    @Override
    public void processElement(Arrival arrival, Context context, Collector<Arrival> out) {
        if (arrival.loss() != null) {
            report(arrival, arrival.loss(), context);
        }
        if (arrival.clockFault() != null) {
            report(arrival, arrival.clockFault(), context);
        }
        if (arrival.isTick()) {
            return;
        }
        String objection = !takesSnapshots && Payloads.isSnapshot(arrival.value())
                ? "a published state is for an export, not for a live job"
                : arrival.objection();
        if (objection == null) {
            out.collect(arrival);
        } else {
            requireNonNull(metrics).rejects().count(Rejects.Cause.INVALID);
            context.output(SideOutputs.REJECTS, arrival.reject(topic, Rejects.Cause.INVALID, objection, null));
        }
    }

    /** The loss is over by the time it is seen. It is raised at its start and cleared at its end. */
    private void report(Arrival arrival, Arrival.Loss loss, Context context) {
        requireNonNull(metrics).lost().inc(loss.records());
        metrics.alerts().count(AlertKind.INPUT_LOST);
        String message = "The broker lost or deleted " + loss.records() + " records of " + topic + ", partition "
                + arrival.partition() + ", before they were solved. They were received between "
                + Instant.ofEpochMilli(loss.sinceMs()) + " and " + Instant.ofEpochMilli(arrival.receivedAtMs());
        Finding finding = new Finding(AlertKind.INPUT_LOST, (double) loss.records(), 0, message);
        String source = topic + "/" + arrival.partition();
        long sinceGpsNs = GpsTime.ofUnixMs(loss.sinceMs());
        context.output(SideOutputs.ALERTS, finding.ofSource(source, Alert.State.RAISED, sinceGpsNs));
        context.output(
                SideOutputs.ALERTS,
                finding.ofSource(source, Alert.State.CLEARED, GpsTime.ofUnixMs(arrival.receivedAtMs()))
                        .raisedAt(sinceGpsNs));
    }

    private void report(Arrival arrival, Arrival.ClockFault fault, Context context) {
        requireNonNull(metrics).alerts().countIf(!fault.over(), AlertKind.SERVER_CLOCK);
        String message = fault.over()
                ? "The clock of the broker's machine is in step again"
                : "The clock of the broker's machine has stepped " + (fault.errorMs() > 0 ? "forwards" : "back")
                        + " by " + Math.round(Math.abs(fault.errorMs()) / 1000.0) + " s";
        context.output(
                SideOutputs.ALERTS,
                new Finding(AlertKind.SERVER_CLOCK, fault.errorMs() / 1000.0, Double.NaN, message)
                        .ofSource(
                                topic + "/" + arrival.partition(),
                                fault.over() ? Alert.State.CLEARED : Alert.State.RAISED,
                                GpsTime.ofUnixMs(arrival.receivedAtMs()))
                        .raisedAt(GpsTime.ofUnixMs(fault.sinceMs())));
    }
}
