package io.fleetfix.service.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.service.support.TopicReading;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;

/**
 * Erases a vehicle as far as the topics allow. The compacted topic of settings keeps the list of erased vehicles too, for
 * an export that has only the broker.
 */
public record ForgottenOnTopics(Topics topics) {
    /** No vehicle's settings have such a key, because a command line cannot hold a NUL. */
    private static final String KEY_PREFIX = "\0forgotten ";

    /** Has the job drop the vehicle's state, and removes its settings. */
    public Forgotten.Entry add(String vehicle) throws IOException {
        byte[] key = vehicle.getBytes(UTF_8);
        byte[] order = Payloads.encode(new Payload.Forget());
        try (KafkaProducer<byte[], byte[]> producer = topics.producer(Map.of("linger.ms", "0"))) {
            long atMs = producer.send(new ProducerRecord<>(topics.observations(), key, order))
                    .get()
                    .timestamp();
            Forgotten.Entry entry = new Forgotten.Entry(Forgotten.hash(vehicle), atMs);
            producer.send(new ProducerRecord<>(topics.vehicleSettings(), key, null))
                    .get();
            producer.send(new ProducerRecord<>(
                            topics.vehicleSettings(),
                            (KEY_PREFIX + entry.sha256()).getBytes(UTF_8),
                            Long.toString(atMs).getBytes(UTF_8)))
                    .get();
            return entry;
        } catch (ExecutionException | InterruptedException | KafkaException failure) {
            throw topics.failure(failure);
        }
    }

    public Forgotten read() {
        List<Forgotten.Entry> entries = new ArrayList<>();
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            for (TopicPartition partition : Topics.partitions(consumer, topics.vehicleSettings())) {
                TopicReading.read(consumer, partition, 0, TopicReading.end(consumer, partition), record -> {
                    String key = new String(record.key(), UTF_8);
                    if (key.startsWith(KEY_PREFIX) && record.value() != null) {
                        entries.add(new Forgotten.Entry(
                                key.substring(KEY_PREFIX.length()), Long.parseLong(new String(record.value(), UTF_8))));
                    }
                });
            }
        }
        return new Forgotten(entries);
    }

    /**
     * When retention will have removed what these topics held at a time; empty if one of them keeps it for ever. A record
     * goes with its segment, which may get more records for as long as {@code segment.ms}.
     */
    public Optional<Instant> goneBy(List<String> names, long atMs) throws IOException {
        List<ConfigResource> resources = names.stream()
                .map(name -> new ConfigResource(ConfigResource.Type.TOPIC, name))
                .toList();
        try (Admin admin = new TopicAdmin(topics).admin()) {
            Instant last = Instant.ofEpochMilli(atMs);
            for (Config config : admin.describeConfigs(resources).all().get().values()) {
                long keptMs = Long.parseLong(
                        config.get(TopicConfig.RETENTION_MS_CONFIG).value());
                if (keptMs < 0) {
                    return Optional.empty();
                }
                Instant gone = Instant.ofEpochMilli(atMs)
                        .plusMillis(keptMs)
                        .plusMillis(Long.parseLong(
                                config.get(TopicConfig.SEGMENT_MS_CONFIG).value()));
                last = gone.isAfter(last) ? gone : last;
            }
            return Optional.of(last.plus(Duration.ofHours(1)).truncatedTo(ChronoUnit.HOURS));
        } catch (ExecutionException | InterruptedException | KafkaException failure) {
            throw topics.failure(failure);
        }
    }
}
