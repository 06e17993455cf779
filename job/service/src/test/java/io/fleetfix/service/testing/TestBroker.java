package io.fleetfix.service.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.EmbeddedKafka;
import java.io.IOException;
import java.util.Collection;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** One broker for all tests of this module. It ends with the JVM. */
public final class TestBroker {
    private static EmbeddedKafka kafka;

    private TestBroker() {}

    /** New and empty topics, with two partitions of solutions. */
    public static synchronized Topics topics() throws IOException {
        if (kafka == null) {
            kafka = new EmbeddedKafka(null, Map.of("group.initial.rebalance.delay.ms", "0"));
        }
        Topics topics = new Topics(kafka.address(), "test-" + UUID.randomUUID());
        new TopicAdmin(topics).prepare(TopicPlan.live(2));
        return topics;
    }

    /** Writes solutions and alerts as the job would. */
    public static void publish(Topics topics, Collection<? extends Record> results) {
        try (KafkaProducer<byte[], byte[]> producer = topics.producer()) {
            results.forEach(result -> producer.send(record(topics, result)));
        }
    }

    public static ProducerRecord<byte[], byte[]> record(Topics topics, Record result) {
        return result instanceof Alert alert
                ? new ProducerRecord<>(
                        topics.alerts(),
                        alert.subject().getBytes(UTF_8),
                        Codec.of(Alert.class).toSingleObject(alert))
                : new ProducerRecord<>(
                        topics.solutions(),
                        ((Solution) result).vehicle().getBytes(UTF_8),
                        Codec.of(Solution.class).toSingleObject((Solution) result));
    }
}
