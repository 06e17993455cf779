package io.fleetfix.service.fleet;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.kafka.Topics;
import java.io.Closeable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;

/**
 * Follows one topic on a thread of its own. It reads uncommitted records too, so that a map need not wait for a
 * checkpoint. That is safe here: after a crash the job writes the very same records again.
 */
public final class Follower implements Closeable {
    private static final Duration POLL = Duration.ofMillis(500);

    private final KafkaConsumer<byte[], byte[]> consumer;
    private final Thread thread;
    private volatile boolean closed;

    /**
     * @param recent how far back to start
     * @param maxRecords but no further than this many records in each partition
     */
    public Follower(
            Topics topics,
            String topic,
            Duration recent,
            long maxRecords,
            Consumer<ConsumerRecord<byte[], byte[]>> reader,
            Consumer<String> log) {
        consumer = topics.consumer(false);
        List<TopicPartition> partitions = Topics.partitions(consumer, topic);
        consumer.assign(partitions);
        Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
        long fromMs = max(0, System.currentTimeMillis() - recent.toMillis());
        consumer.offsetsForTimes(partitions.stream().collect(Collectors.toMap(partition -> partition, any -> fromMs)))
                .forEach((partition, first) -> {
                    long end = requireNonNull(ends.get(partition));
                    consumer.seek(partition, first == null ? end : max(first.offset(), end - maxRecords));
                });
        thread = new Thread(() -> follow(topic, reader, log), "fleetfix-" + topic);
        thread.start();
    }

    @Override
    public void close() {
        closed = true;
        consumer.wakeup();
        try {
            thread.join();
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private void follow(String topic, Consumer<ConsumerRecord<byte[], byte[]>> reader, Consumer<String> log) {
        String lastComplaint = "";
        while (!closed) {
            List<RuntimeException> failures = new ArrayList<>();
            try {
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
                    try {
                        reader.accept(record);
                    } catch (RuntimeException unusable) {
                        failures.add(unusable);
                    }
                }
            } catch (WakeupException closing) {
                break;
            } catch (KafkaException failure) {
                failures.add(failure);
                LockSupport.parkNanos(POLL.toNanos());
            }
            if (!failures.isEmpty() && !lastComplaint.equals(failures.get(0).toString())) {
                lastComplaint = failures.get(0).toString();
                log.accept("cannot follow " + topic + ": " + failures.get(0).getMessage());
            }
        }
        consumer.close();
    }
}
