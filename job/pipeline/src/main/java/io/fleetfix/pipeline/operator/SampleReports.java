package io.fleetfix.pipeline.operator;

import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.join.fleet.FleetMonitor;
import io.fleetfix.positioning.join.fleet.ReportSample;
import io.fleetfix.positioning.join.timeline.SatelliteReport;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Samples this task's reports before the shuffle, which would otherwise carry three of them for every epoch. All is
 * sent on ahead of each checkpoint's barrier, so there is no state.
 */
public final class SampleReports extends AbstractStreamOperator<FleetMonitor.Window>
        implements OneInputStreamOperator<SatelliteReport, FleetMonitor.Window> {
    private static final long serialVersionUID = 1;

    private transient @Nullable NavigableMap<Long, Map<Satellite, ReportSample>> byWindowEnd;

    @Override
    public void open() {
        byWindowEnd = new TreeMap<>();
    }

    @Override
    public void processElement(StreamRecord<SatelliteReport> element) {
        SatelliteReport report = element.getValue();
        requireNonNull(byWindowEnd)
                .computeIfAbsent(report.windowEndMs(), any -> new HashMap<>())
                .computeIfAbsent(report.satellite(), any -> new ReportSample())
                .add(report);
    }

    @Override
    public void processWatermark(Watermark mark) throws Exception {
        sendUpTo(mark.getTimestamp());
        super.processWatermark(mark);
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpointId) {
        sendUpTo(Long.MAX_VALUE);
    }

    private void sendUpTo(long timeMs) {
        Map<Long, Map<Satellite, ReportSample>> due =
                requireNonNull(byWindowEnd).headMap(timeMs, true);
        due.values().forEach(samples -> samples.values()
                .forEach(sample -> output.collect(new StreamRecord<>(sample.window()))));
        due.clear();
    }
}
