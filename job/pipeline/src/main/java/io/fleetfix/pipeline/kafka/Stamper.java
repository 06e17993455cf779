package io.fleetfix.pipeline.kafka;

import static java.util.Objects.requireNonNullElse;

import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.pipeline.wire.Arrival;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Gives each record its {@code received_at}, and notices records that the broker deleted before they were read. It
 * decodes nothing, so that no record can fail the source. It runs in the task's thread, as snapshots do.
 */
final class Stamper implements KafkaRecordDeserializationSchema<Arrival> {
    private static final long serialVersionUID = 1;

    /** Ticks are closer than this, so a loss while the job runs shows as a longer gap. */
    private static final long GAP_MS = 2000;

    private final Topics topics;
    private final HashMap<Integer, Long> latestMs = new HashMap<>();
    private final HashMap<Integer, Long> nextOffsets = new HashMap<>();
    private final HashSet<Integer> unread = new HashSet<>();

    Stamper(Topics topics) {
        this.topics = topics;
    }

    void begin(KafkaPartitionSplit split) {
        latestMs.put(split.getPartition(), TimedSplit.latestMs(split));
        nextOffsets.put(split.getPartition(), split.getStartingOffset());
        unread.add(split.getPartition());
    }

    long latestMs(int partition) {
        return latestMs.getOrDefault(partition, TimedSplit.NEVER);
    }

    @Override
    public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Arrival> out) throws IOException {
        int partition = record.partition();
        long beforeMs = latestMs(partition);
        long receivedAtMs = latestMs.merge(partition, record.timestamp(), Math::max);
        long expected = requireNonNullElse(nextOffsets.put(partition, record.offset() + 1), -1L);
        boolean suspect = unread.remove(partition) || receivedAtMs > beforeMs + GAP_MS;
        if (suspect && expected >= 0 && record.offset() > expected) {
            // The markers of a sender's transactions leave gaps too, so the broker is asked what it still has.
            long earliest = new TopicAdmin(topics).earliestOffset(new TopicPartition(record.topic(), partition));
            if (earliest > expected) {
                Arrival.Loss loss = new Arrival.Loss(
                        record.offset() - expected, beforeMs == TimedSplit.NEVER ? receivedAtMs : beforeMs);
                out.collect(new Arrival("", receivedAtMs, partition, expected, new byte[0], false, loss));
            }
        }
        out.collect(Arrival.of(record.key(), receivedAtMs, partition, record.offset(), record.value()));
    }

    @Override
    public TypeInformation<Arrival> getProducedType() {
        return new AvroType<>(Arrival.class);
    }
}
