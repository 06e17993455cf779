package io.fleetfix.pipeline.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.wire.Arrival;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A machine whose clock the test sets runs the broker and the job. The job is restored between any two records. */
class ClockTest {

    private static final long HOUR_MS = 3_600_000;
    private static final TopicPartition PARTITION = new TopicPartition("in", 0);

    private final List<ConsumerRecord<byte[], byte[]>> topic = new ArrayList<>();
    private final List<Long> trueTimesMs = new ArrayList<>();
    private long trueMs = 1_800_000_000_000L;
    private long wrongMs;
    private SteadyClock job = boot();

    @ParameterizedTest
    @ValueSource(longs = {3 * HOUR_MS, -HOUR_MS / 6, 32 * 24 * HOUR_MS})
    void aStepOfTwentySecondsIsNamedAndMovesNoRecord(long stepMs) throws IOException {
        run(10_000, true);
        wrongMs = stepMs;
        run(20_000, true);
        wrongMs = 0;
        run(10_000, true);

        List<Arrival> read = read();
        assertThat(times(read)).isEqualTo(trueTimesMs);
        assertThat(faults(read)).extracting(Arrival.ClockFault::over).containsExactly(false, true);
        assertThat(faults(read).get(0).errorMs()).isEqualTo(stepMs);
        assertThat(faults(read).get(1).sinceMs()).isEqualTo(faults(read).get(0).sinceMs());
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 60_000})
    void aPauseIsFollowedWhetherTheJobOrAVehicleIsBackFirst(long withoutJobMs) throws IOException {
        run(10_000, true);
        trueMs += 3 * HOUR_MS;
        job = boot();
        run(withoutJobMs, false);
        run(10_000, true);

        assertThat(times(read())).isEqualTo(trueTimesMs);
        assertThat(faults(read())).isEmpty();
    }

    @Test
    void aClockThatIsPutRightForGoodIsFollowed() throws IOException {
        wrongMs = -HOUR_MS;
        job = boot();
        run(10_000, true);
        wrongMs = 0;
        run(310_000, true);

        assertThat(times(read())).isSorted().endsWith(trueMs);
        assertThat(faults(read())).extracting(Arrival.ClockFault::over).containsExactly(false, true);
    }

    @Test
    void afterAStartWithAClockThatWasAheadTimeKeepsRunningAndCatchesUp() throws IOException {
        wrongMs = HOUR_MS / 12;
        job = boot();
        run(10_000, true);
        wrongMs = 0;
        job = boot();
        run(HOUR_MS / 6 + 5000, true);

        List<Long> timesMs = times(read());
        assertThat(timesMs).isSorted().endsWith(trueMs);
        assertThat(timesMs.get(1000) - timesMs.get(900)).isEqualTo(5000);
        assertThat(faults(read())).extracting(Arrival.ClockFault::over).containsExactly(false, true);
    }

    private SteadyClock boot() {
        return new SteadyClock(() -> trueMs + wrongMs, () -> trueMs * 1_000_000);
    }

    /** Ten records a second, of which two are ticks if the job runs. */
    private void run(long forMs, boolean ticks) {
        for (long endMs = trueMs + forMs; trueMs < endMs; ) {
            trueMs += 100;
            boolean tick = ticks && trueMs % 500 == 0;
            RecordHeaders headers = new RecordHeaders();
            if (tick) {
                headers.add(
                        Ticks.TIME_HEADER,
                        ByteBuffer.allocate(8).putLong(job.millis()).array());
            }
            byte[] key = tick ? null : new byte[] {'a'};
            topic.add(new ConsumerRecord<>(
                    "in",
                    0,
                    topic.size(),
                    trueMs + wrongMs,
                    TimestampType.LOG_APPEND_TIME,
                    0,
                    0,
                    key,
                    key,
                    headers,
                    Optional.empty()));
            trueTimesMs.add(trueMs);
        }
    }

    private List<Arrival> read() throws IOException {
        List<Arrival> read = new ArrayList<>();
        TimedSplit.Serializer form = new TimedSplit.Serializer();
        KafkaPartitionSplit split = new KafkaPartitionSplit(PARTITION, 0);
        for (int until = 1; until <= topic.size(); until++) {
            Stamper stamper = new Stamper(new Topics("unused:0", "any"));
            stamper.begin(split);
            topic.subList((int) split.getStartingOffset(), until)
                    .forEach(record -> stamper.deserialize(record, new ListCollector<>(read)));
            split = form.deserialize(
                    form.getVersion(), form.serialize(stamper.timed(new KafkaPartitionSplit(PARTITION, until))));
        }
        return read;
    }

    private static List<Long> times(List<Arrival> read) {
        return read.stream()
                .filter(one -> one.clockFault() == null)
                .map(Arrival::receivedAtMs)
                .toList();
    }

    private static List<Arrival.ClockFault> faults(List<Arrival> read) {
        return read.stream()
                .filter(one -> one.clockFault() != null)
                .map(Arrival::clockFault)
                .toList();
    }
}
