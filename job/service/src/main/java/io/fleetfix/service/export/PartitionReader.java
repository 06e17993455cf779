package io.fleetfix.service.export;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.kafka.PartitionClock;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.service.history.Span;
import io.fleetfix.service.support.TopicReading;
import java.io.Closeable;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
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
    private final long fromMs;
    private final long toMs;
    private final long endOffset;

    private final PartitionClock clock = new PartitionClock();
    private final Deque<Arrival> fetched = new ArrayDeque<>();

    /**
     * Takes over the consumer. It reads no further than the partition reaches now.
     *
     * @param errorMs by {@link ClockFaults}, if the times must be exactly those of the job; else 0
     */
    PartitionReader(KafkaConsumer<byte[], byte[]> consumer, TopicPartition partition, Span span, long errorMs) {
        this.consumer = consumer;
        this.partition = partition;
        fromMs = span.fromMs();
        toMs = min(span.toMs(), Long.MAX_VALUE - errorMs) + errorMs;
        List<TopicPartition> only = List.of(partition);
        consumer.assign(only);
        endOffset = requireNonNull(consumer.endOffsets(only).get(partition));
        if (errorMs > 0) {
            // The stamps are out of order, and a record's time depends on all before it.
            consumer.seekToBeginning(only);
        } else {
            // Every record before the first of this time has an earlier one. The last of them shows whether the
            // clock stepped.
            consumer.seek(partition, max(0, TopicReading.offsetAt(consumer, partition, fromMs) - 1));
        }
    }

    @Override
    public @Nullable Arrival get() {
        for (int emptyPolls = 0; fetched.isEmpty() && consumer.position(partition) < endOffset; ) {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
            records.forEach(record -> clock.accept(record, this::keep));
            emptyPolls = records.isEmpty() ? emptyPolls + 1 : 0;
            if (emptyPolls == MAX_EMPTY_POLLS) {
                throw new TimeoutException(partition + " has stopped answering");
            }
        }
        Arrival next = fetched.poll();
        return next == null || next.receivedAtMs() > toMs || next.offset() >= endOffset ? null : next;
    }

    private void keep(ConsumerRecord<byte[], byte[]> record, Arrival arrival) {
        if (arrival.receivedAtMs() >= fromMs) {
            fetched.add(arrival);
        }
    }

    @Override
    public void close() {
        consumer.close();
    }
}
