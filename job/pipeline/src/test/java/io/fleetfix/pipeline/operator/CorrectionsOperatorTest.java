package io.fleetfix.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Dispatch;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import java.util.List;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.junit.jupiter.api.Test;

class CorrectionsOperatorTest {
    private static final long GPS_NS = GpsTime.ofWeek(2300, 0);
    private static final long NOW_MS = GpsTime.toUnixMs(GPS_NS);

    @Test
    void ordersByArrivalPartitionAndOffsetAcrossARestore() throws Exception {
        OperatorSubtaskState saved;
        try (var stage = new OneInputStreamOperatorTestHarness<>(
                new CorrectionsOperator(Settings.DEFAULT, "corrections", JobOptions.LIVE))) {
            stage.setup(new AvroType<>(Dispatch.class).createSerializer(null));
            stage.open();
            for (Arrival arrival : List.of(
                    arrival("later", 9, 0, 8),
                    arrival("third", 5, 1, 0),
                    arrival("second", 5, 0, 7),
                    arrival("first", 4, 2, 0))) {
                stage.processElement(arrival, 0);
            }
            stage.processWatermark(NOW_MS + 4);
            assertThat(names(stage.extractOutputValues())).containsExactly("0 first", "complete to 4");
            saved = stage.snapshot(1, 1);
        }
        try (var stage = new OneInputStreamOperatorTestHarness<>(
                new CorrectionsOperator(Settings.DEFAULT, "corrections", JobOptions.LIVE))) {
            stage.setup(new AvroType<>(Dispatch.class).createSerializer(null));
            stage.initializeState(saved);
            stage.open();
            stage.processWatermark(NOW_MS + 8);
            assertThat(names(stage.extractOutputValues())).containsExactly("1 second", "2 third", "complete to 8");
        }
    }

    private static Arrival arrival(String source, long ms, int partition, long offset) {
        SsrClock clock = new SsrClock(Satellite.parse("G01"), new SsrHeader(GPS_NS, 5, 0), 1, 0, 0);
        return new Arrival(
                source, NOW_MS + ms, partition, offset, Payloads.encode(new Payload.Corrections(List.of(clock))));
    }

    private static List<String> names(List<Dispatch> dispatches) {
        return dispatches.stream()
                .map(one -> one.block() == null
                        ? "complete to " + (one.completeToMs() - NOW_MS)
                        : one.block().sequence() + " " + one.block().source())
                .toList();
    }
}
