package io.fleetfix.pipeline.operator;

import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.metrics.Tally;
import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.fleet.FleetMonitor;
import io.fleetfix.positioning.join.fleet.ReportSample;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** The second keyed stage, by satellite: gathers reports into event-time windows for the {@link FleetMonitor}. */
public final class FleetFunction extends KeyedProcessFunction<String, FleetMonitor.Window, Alert> {
    private static final long serialVersionUID = 1;

    private final Settings settings;
    private final long endMs;
    private transient @Nullable Running running;

    private record Running(
            FleetMonitor monitor,
            MapState<Long, FleetMonitor.Window> windows,
            ValueState<FleetMonitor.Raised> raised,
            Tally<AlertKind> alerts) {}

    /** @param endMs windows that end after this never close */
    public FleetFunction(Settings settings, long endMs) {
        this.settings = settings;
        this.endMs = endMs;
    }

    @Override
    public void open(OpenContext context) {
        running = new Running(
                new FleetMonitor(settings),
                getRuntimeContext()
                        .getMapState(new MapStateDescriptor<>(
                                "windows", Types.LONG, new AvroType<>(FleetMonitor.Window.class))),
                getRuntimeContext()
                        .getState(new ValueStateDescriptor<>("raised", new AvroType<>(FleetMonitor.Raised.class))),
                Tally.ofAlerts(getRuntimeContext().getMetricGroup()));
    }

    @Override
    public void processElement(FleetMonitor.Window part, Context context, Collector<Alert> out) throws Exception {
        MapState<Long, FleetMonitor.Window> windows = requireNonNull(running).windows();
        long windowEndMs = part.first().windowEndMs();
        windows.put(windowEndMs, ReportSample.merge(windows.get(windowEndMs), part));
        context.timerService().registerEventTimeTimer(windowEndMs);
    }

    @Override
    public void onTimer(long timeMs, OnTimerContext context, Collector<Alert> out) throws Exception {
        if (timeMs > endMs) {
            return;
        }
        Running now = requireNonNull(running);
        Satellite satellite = Satellite.parse(context.getCurrentKey());
        FleetMonitor.Raised raised = now.monitor()
                .close(
                        satellite,
                        timeMs,
                        now.windows().get(timeMs),
                        now.raised().value(),
                        alert -> {
                            now.alerts().countIf(alert.state() == Alert.State.RAISED, alert.kind());
                            out.collect(alert);
                        });
        now.windows().remove(timeMs);
        now.raised().update(raised);
        if (raised != null) {
            context.timerService().registerEventTimeTimer(raised.clearAtMs());
        }
    }
}
