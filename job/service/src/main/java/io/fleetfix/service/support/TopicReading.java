package io.fleetfix.service.support;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.Topics;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Ways to read topics that several parts of the service need. */
public final class TopicReading {
    private static final int MAX_EMPTY_POLLS = 60;

    private TopicReading() {}

    /** A consumer of what is committed, with these settings over the user's. It stores no offset in Kafka. */
    public static KafkaConsumer<byte[], byte[]> consumer(Topics topics, Map<String, String> settings) {
        Properties properties = topics.client(Map.of("fetch.min.bytes", "524288", "receive.buffer.bytes", "-1"));
        properties.remove("group.id");
        properties.putAll(Map.of(
                "enable.auto.commit", "false",
                "isolation.level", "read_committed",
                "auto.offset.reset", "earliest",
                "allow.auto.create.topics", "false"));
        properties.putAll(settings);
        return new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /** Kafka's id of each topic, which tells it from an earlier topic of the same name. */
    public static Map<String, String> topicIds(Topics topics, List<String> names) throws IOException {
        try (Admin admin = new TopicAdmin(topics).admin()) {
            Map<String, String> ids = new HashMap<>();
            admin.describeTopics(names)
                    .allTopicNames()
                    .get()
                    .forEach((name, topic) -> ids.put(name, topic.topicId().toString()));
            return ids;
        } catch (ExecutionException | InterruptedException | KafkaException failure) {
            throw topics.failure(failure);
        }
    }

    /** Passes on the committed records of one partition, from the first offset to before the second. */
    public static void read(
            KafkaConsumer<byte[], byte[]> consumer,
            TopicPartition partition,
            long from,
            long until,
            Consumer<ConsumerRecord<byte[], byte[]>> reader) {
        consumer.assign(List.of(partition));
        consumer.seek(partition, from);
        for (int emptyPolls = 0; consumer.position(partition) < until; ) {
            long before = consumer.position(partition);
            consumer.poll(Duration.ofSeconds(1)).records(partition).stream()
                    .filter(record -> record.offset() < until)
                    .forEach(reader);
            emptyPolls = consumer.position(partition) == before ? emptyPolls + 1 : 0;
            if (emptyPolls == MAX_EMPTY_POLLS) {
                throw new org.apache.kafka.common.errors.TimeoutException(partition + " has stopped answering");
            }
        }
    }

    /** Where a partition's committed records end now. */
    public static long end(KafkaConsumer<byte[], byte[]> consumer, TopicPartition partition) {
        return requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
    }

    /** The offset of the first record of this time or later, or the partition's end. */
    public static long offsetAt(KafkaConsumer<byte[], byte[]> consumer, TopicPartition partition, long unixMs) {
        OffsetAndTimestamp first =
                consumer.offsetsForTimes(Map.of(partition, max(0, unixMs))).get(partition);
        return first == null ? end(consumer, partition) : first.offset();
    }
}
