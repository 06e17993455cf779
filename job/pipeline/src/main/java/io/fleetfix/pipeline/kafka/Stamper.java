package io.fleetfix.pipeline.kafka;

import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.pipeline.wire.Arrival;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Gives each record its {@code received_at}, and notices lost records and a wrong clock. It
 * decodes nothing, so that no record can fail the source. It runs in the task's thread, as snapshots do.
 */
final class Stamper implements KafkaRecordDeserializationSchema<Arrival> {
    private static final long serialVersionUID = 1;

    /** Ticks are closer than this, so a loss while the job runs shows as a longer gap. */
    private static final long GAP_MS = 2000;

    /** A smaller error of the clock raises no alert. */
    private static final long CLOCK_FAULT_MS = 60_000;

    private final Topics topics;

    /** Empty whenever this is serialized. */
    private final HashMap<Integer, Partition> partitions = new HashMap<>();

    Stamper(Topics topics) {
        this.topics = topics;
    }

    void begin(KafkaPartitionSplit split) {
        partitions.put(split.getPartition(), new Partition(TimedSplit.of(split)));
    }

    TimedSplit timed(KafkaPartitionSplit split) {
        Partition partition = requireNonNull(partitions.get(split.getPartition()));
        return new TimedSplit(
                split,
                partition.clock.resumeOffset(split.getStartingOffset()),
                partition.clock.state(),
                partition.faultSinceMs);
    }

    @Override
    public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Arrival> out) {
        Partition partition = requireNonNull(partitions.get(record.partition()));
        partition.clock.accept(record, (timed, arrival) -> partition.pass(timed, arrival, out));
    }

    @Override
    public TypeInformation<Arrival> getProducedType() {
        return new AvroType<>(Arrival.class);
    }

    private final class Partition {
        private final PartitionClock clock;
        private long beforeMs;
        private long expectedOffset;
        private long faultSinceMs;
        private boolean unread = true;

        Partition(TimedSplit split) {
            clock = new PartitionClock(split.clock);
            beforeMs = split.clock.latestMs();
            expectedOffset = split.getStartingOffset();
            faultSinceMs = split.faultSinceMs;
        }

        void pass(ConsumerRecord<byte[], byte[]> record, Arrival arrival, Collector<Arrival> out) {
            long receivedAtMs = arrival.receivedAtMs();
            long lost = Ticks.lostRecords(record).orElse(0) + deletedBefore(record, receivedAtMs);
            if (lost > 0) {
                Arrival.Loss loss =
                        new Arrival.Loss(lost, beforeMs == PartitionClock.State.NEVER ? receivedAtMs : beforeMs);
                out.collect(Arrival.notice(receivedAtMs, record.partition(), loss, null));
            }
            long errorMs = clock.state().errorMs();
            boolean raised = faultSinceMs != 0;
            if (raised != Math.abs(errorMs) > (raised ? PartitionClock.SLACK_MS : CLOCK_FAULT_MS)) {
                Arrival.ClockFault fault =
                        new Arrival.ClockFault(errorMs, raised ? faultSinceMs : receivedAtMs, raised);
                out.collect(Arrival.notice(receivedAtMs, record.partition(), null, fault));
                faultSinceMs = raised ? 0 : receivedAtMs;
            }
            out.collect(arrival);
            beforeMs = receivedAtMs;
            expectedOffset = record.offset() + 1;
            unread = false;
        }

        private long deletedBefore(ConsumerRecord<byte[], byte[]> record, long receivedAtMs) {
            boolean suspect = unread || receivedAtMs > beforeMs + GAP_MS;
            if (!suspect || expectedOffset < 0 || record.offset() <= expectedOffset) {
                return 0;
            }
            try {
                // The markers of a sender's transactions leave gaps too, so the broker is asked what it still has.
                long earliest =
                        new TopicAdmin(topics).earliestOffset(new TopicPartition(record.topic(), record.partition()));
                return earliest > expectedOffset ? record.offset() - expectedOffset : 0;
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }
}
