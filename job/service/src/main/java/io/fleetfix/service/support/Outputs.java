package io.fleetfix.service.support;

import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Codec;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/** Reading the job's output topics. */
public final class Outputs {
    private Outputs() {}

    /** A value that is no such record gives an {@link IllegalArgumentException}. */
    public static <T> T decode(Class<T> type, byte @Nullable [] value) {
        return Codec.of(type).fromSingleObject(value == null ? new byte[0] : value);
    }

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
}
