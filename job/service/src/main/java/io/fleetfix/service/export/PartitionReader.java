package io.fleetfix.service.export;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.service.support.TopicReading;
import java.io.Closeable;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/** One input partition's records in a span of time, with {@code received_at} made monotonic as the job makes it. */
final class PartitionReader implements Supplier<@Nullable Arrival>, Closeable {
    private static final Duration POLL = Duration.ofSeconds(1);
    private static final int MAX_EMPTY_POLLS = 60;

    private final KafkaConsumer<byte[], byte[]> consumer;
    private final TopicPartition partition;
    private final long toMs;
    private final long endOffset;

    private Iterator<ConsumerRecord<byte[], byte[]>> fetched = Collections.emptyIterator();
    private long latestMs;

    /** Takes over the consumer. It reads no further than the partition reaches now. */
    PartitionReader(KafkaConsumer<byte[], byte[]> consumer, TopicPartition partition, long fromMs, long toMs) {
        this.consumer = consumer;
        this.partition = partition;
        this.toMs = toMs;
        List<TopicPartition> only = List.of(partition);
        consumer.assign(only);
        endOffset = requireNonNull(consumer.endOffsets(only).get(partition));
        // Every record before this one has an earlier time, so none of them can have pushed a later one's.
        consumer.seek(partition, TopicReading.offsetAt(consumer, partition, fromMs));
    }

    @Override
    public @Nullable Arrival get() {
        for (int polls = 0; !fetched.hasNext() && consumer.position(partition) < endOffset; polls++) {
            if (polls == MAX_EMPTY_POLLS) {
                throw new TimeoutException(partition + " has stopped answering");
            }
            fetched = consumer.poll(POLL).iterator();
        }
        if (!fetched.hasNext()) {
            return null;
        }
        ConsumerRecord<byte[], byte[]> record = fetched.next();
        latestMs = max(latestMs, record.timestamp());
        return latestMs > toMs || record.offset() >= endOffset
                ? null
                : Arrival.of(record.key(), latestMs, record.partition(), record.offset(), record.value());
    }

    @Override
    public void close() {
        consumer.close();
    }
}
