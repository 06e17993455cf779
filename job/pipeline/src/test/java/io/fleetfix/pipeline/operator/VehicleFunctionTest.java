package io.fleetfix.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Dispatch;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackend;
import org.apache.flink.streaming.api.operators.co.CoBroadcastWithKeyedOperator;
import org.apache.flink.streaming.util.KeyedBroadcastOperatorTestHarness;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;
import org.junit.jupiter.api.Test;

class VehicleFunctionTest {
    /** The stored state of the first format has only the code filter. */
    private static final Settings CODE_ALONE = Settings.DEFAULT.with("carrier", "off");

    private static final long NOW_MS = GpsTime.toUnixMs(GpsTime.ofWeek(2369, 129_700));

    /** A simulated vehicle's frames. They have no ephemerides, so a fix shows that the join delivered those. */
    private final List<byte[]> frames = exported("observations", "car-2");

    private final List<Correction> ephemerides = ((Payload.Corrections)
                    Payloads.decode(exported("corrections", "simulated-ssr").get(0)))
            .items();

    private int partitions = 1;

    private static List<byte[]> exported(String topic, String key) {
        File file =
                Shared.ROOT.resolve("fixtures/0.1.0/export/" + topic + ".avro").toFile();
        List<byte[]> values = new ArrayList<>();
        try (DataFileReader<GenericRecord> records = new DataFileReader<>(file, new GenericDatumReader<>())) {
            for (GenericRecord record : records) {
                if (record.get("key").toString().equals(key)) {
                    values.add(((ByteBuffer) record.get("value")).array());
                }
            }
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
        return values;
    }

    @Test
    void theOrderOfTheTwoInputsAndARestoreChangeNothing() throws Exception {
        List<Solution> correctionsFirst;
        try (var job = harness(null)) {
            corrections(job, NOW_MS - 2000);
            uploads(job, 0, 10);
            correctionsFirst = job.extractOutputValues();
        }
        assertThat(correctionsFirst).hasSize(10).allMatch(Solution::hasPosition);

        OperatorSubtaskState waiting;
        try (var job = harness(null)) {
            uploads(job, 0, 5);
            assertThat(job.extractOutputValues()).isEmpty();
            waiting = job.snapshot(1, 1);
        }
        List<Solution> observationsFirst = new ArrayList<>();
        OperatorSubtaskState running;
        try (var job = harness(waiting)) {
            corrections(job, NOW_MS - 2000);
            watermark(job, NOW_MS - 2000);
            observationsFirst.addAll(job.extractOutputValues());
            running = job.snapshot(2, 2);
        }
        try (var job = harness(running)) {
            uploads(job, 5, 10);
            observationsFirst.addAll(job.extractOutputValues());
        }
        assertThat(observationsFirst).isEqualTo(correctionsFirst);
    }

    @Test
    void aSolutionThatWaitedIsAsOldAsItsOwnRecord() throws Exception {
        try (var job = harness(null)) {
            job.processElement(new Arrival("car", NOW_MS, 0, 0, frames.get(0)), NOW_MS);
            corrections(job, NOW_MS + 5000);
            job.processElement(new Arrival("car", NOW_MS + 5000, 0, 1, frames.get(1)), NOW_MS + 5000);

            assertThat(job.extractOutputStreamRecords())
                    .extracting(record -> record.getTimestamp())
                    .containsExactly(NOW_MS, NOW_MS + 5000);
        }
    }

    @Test
    void aVehicleThatIsSpreadOverPartitionsIsSolvedInOrderWhicheverIsReadFirst() throws Exception {
        partitions = 2;
        List<List<Solution>> runs = new ArrayList<>();
        for (List<Integer> order :
                List.of(List.of(0, 1, 2, 3, 4, 5), List.of(0, 2, 4, 1, 3, 5), List.of(1, 3, 5, 0, 2, 4))) {
            try (var job = harness(null)) {
                corrections(job, NOW_MS - 2000);
                job.processBroadcastElement(new Dispatch(null, NOW_MS + 5), 0);
                for (int i : order) {
                    job.processElement(new Arrival("car", NOW_MS + i, i % 2, i / 2, frames.get(i)), NOW_MS + i);
                }
                watermark(job, NOW_MS + 5);
                runs.add(job.extractOutputValues());
            }
        }
        assertThat(runs.get(0)).hasSize(6).noneMatch(Solution::late);
        assertThat(runs).containsOnly(runs.get(0));
    }

    @Test
    void aCorrectionThatCameTooLateDoesNotLeakInEvenIfItIsThere() throws Exception {
        try (var job = harness(null)) {
            corrections(job, NOW_MS - 1999);
            uploads(job, 0, 3);
            assertThat(job.extractOutputValues()).hasSize(3).noneMatch(Solution::hasPosition);
        }
    }

    @Test
    void anErasedVehicleLeavesNoStateAndNoTimerAtOnce() throws Exception {
        try (var job = harness(null)) {
            corrections(job, NOW_MS - 2000);
            uploads(job, 0, 3);
            job.processElement(new Arrival("car", NOW_MS, 0, 3, Payloads.encode(new Payload.Forget())), NOW_MS);
            watermark(job, NOW_MS);
            assertThat(job.extractOutputValues()).hasSize(3);
            assertThat(job.numEventTimeTimers()).isZero();
            assertThat(((HeapKeyedStateBackend<?>) job.getOperator().getKeyedStateBackend()).numKeyValueStateEntries())
                    .isZero();
        }
    }

    @Test
    void aDepartedVehicleLeavesNoStateAndNoTimer() throws Exception {
        try (var job = harness(null)) {
            corrections(job, NOW_MS - 2000);
            uploads(job, 0, 3);
            watermark(job, NOW_MS + 31 * 86_400_000L);
            assertThat(job.getSideOutput(SideOutputs.ALERTS))
                    .extracting(record -> record.getValue().kind())
                    .filteredOn(AlertKind.VEHICLE_SILENT::equals)
                    .hasSize(2);
            assertThat(job.numEventTimeTimers()).isZero();
            var backend = (HeapKeyedStateBackend<?>) job.getOperator().getKeyedStateBackend();
            assertThat(backend.numKeyValueStateEntries()).isZero();
        }
    }

    @Test
    void aFloodNeitherFillsTheStateNorChangesTheOrderOfRejects() throws Exception {
        List<List<Long>> offsets = new ArrayList<>();
        for (boolean waiting : List.of(true, false)) {
            try (var job = harness(null)) {
                corrections(job, waiting ? NOW_MS - 9000 : NOW_MS);
                byte[] megabyte = new byte[1 << 20];
                for (int i = 0; i < 300; i++) {
                    job.processElement(new Arrival("flood", NOW_MS + 5 * i, 0, i, megabyte), NOW_MS);
                }
                var backend = (HeapKeyedStateBackend<?>) job.getOperator().getKeyedStateBackend();
                int waitingBytes = 0;
                for (Arrival one : backend.getPartitionedState(
                                VoidNamespace.INSTANCE,
                                VoidNamespaceSerializer.INSTANCE,
                                new MapStateDescriptor<>("waiting", Types.LONG, new AvroType<>(Arrival.class)))
                        .values()) {
                    waitingBytes += one.value().length;
                }
                assertThat(waitingBytes).isBetween(waiting ? 60 << 20 : 0, 66 << 20);
                job.processBroadcastElement(new Dispatch(null, NOW_MS), 0);
                watermark(job, NOW_MS);
                offsets.add(job.getSideOutput(SideOutputs.REJECTS).stream()
                        .map(record -> record.getValue().offset())
                        .toList());
                assertThat(job.getSideOutput(SideOutputs.ALERTS))
                        .extracting(record -> record.getValue().kind())
                        .containsExactly(AlertKind.INPUT_REJECTED);
            }
        }
        assertThat(offsets.get(0))
                .isEqualTo(offsets.get(1))
                .isSorted()
                .hasSize(67)
                // After a second, there is room for one more megabyte.
                .endsWith(63L, 64L, 201L, 264L);
    }

    /** The snapshot holds one simulated vehicle's filter, its corrections, and three epochs that wait. */
    @Test
    void stateOfTheFirstFormatIsRestoredAndItsFilterGoesOn() throws Exception {
        String snapshot = Path.of(
                        getClass().getResource("/format-1/vehicles.snapshot").toURI())
                .toString();
        long endMs = GpsTime.toUnixMs(GpsTime.ofWeek(2369, 129_613));
        try (var job = harness(OperatorSnapshotUtil.readStateHandle(snapshot))) {
            job.processBroadcastElement(new Dispatch(null, endMs), 0);
            watermark(job, endMs);
            assertThat(job.extractOutputValues())
                    .extracting(Solution::mode)
                    .containsExactly(Mode.PPP, Mode.PPP, Mode.PPP);
            // What the build that wrote the snapshot went on to give. A cold start is decimetres away from it.
            Solution first = job.extractOutputValues().get(0);
            assertThat(first.latDeg()).isCloseTo(48.10113245237637, within(1e-7));
            assertThat(first.heightM()).isCloseTo(560.1497879475355, within(0.01));
        }
    }

    private KeyedBroadcastOperatorTestHarness<String, Arrival, Dispatch, Solution> harness(
            OperatorSubtaskState restored) throws Exception {
        var operator = new CoBroadcastWithKeyedOperator<String, Arrival, Dispatch, Solution>(
                new VehicleFunction(CODE_ALONE, "observations", partitions, JobOptions.LIVE, 0),
                List.of(VehicleFunction.BLOCKS, VehicleFunction.MARKER));
        var harness = new KeyedBroadcastOperatorTestHarness<>(operator, Arrival::key, Types.STRING, 1, 1, 0);
        harness.setup(new AvroType<>(Solution.class).createSerializer(null));
        if (restored != null) {
            harness.initializeState(restored);
        }
        harness.open();
        return harness;
    }

    private void corrections(
            KeyedBroadcastOperatorTestHarness<String, Arrival, Dispatch, Solution> job, long receivedAtMs)
            throws Exception {
        job.processBroadcastElement(new Dispatch(new Block(0, "nav", receivedAtMs, ephemerides), 0), 0);
        job.processBroadcastElement(new Dispatch(null, receivedAtMs), 0);
    }

    private void uploads(KeyedBroadcastOperatorTestHarness<String, Arrival, Dispatch, Solution> job, int from, int to)
            throws Exception {
        for (int i = from; i < to; i++) {
            job.processElement(new Arrival("car", NOW_MS, 0, i, frames.get(i)), NOW_MS);
        }
    }

    private static void watermark(
            KeyedBroadcastOperatorTestHarness<String, Arrival, Dispatch, Solution> job, long timeMs) throws Exception {
        job.processWatermark(timeMs);
        job.processBroadcastWatermark(timeMs);
    }
}
