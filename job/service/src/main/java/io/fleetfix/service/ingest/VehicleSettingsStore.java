package io.fleetfix.service.ingest;

import static java.lang.Math.max;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.config.VehicleOverrides;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.service.support.TopicReading;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/**
 * The settings of single vehicles. The job takes them from the observations topic, where they have their place among
 * the epochs. A compacted topic keeps them beyond that one's retention, for listing and changing them.
 */
public record VehicleSettingsStore(Topics topics) {
    private static final int RECENT_RECORDS = 20_000;

    /** By vehicle and key. */
    public Map<String, Map<String, String>> all() throws IOException {
        Map<String, Map<String, String>> all = new TreeMap<>();
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            for (TopicPartition partition : Topics.partitions(consumer, topics.vehicleSettings())) {
                TopicReading.read(consumer, partition, 0, TopicReading.end(consumer, partition), record -> {
                    if (record.value() == null) {
                        all.remove(new String(record.key(), UTF_8));
                    } else if (Payloads.decode(record.value()) instanceof Payload.VehicleSettings settings) {
                        all.put(
                                new String(record.key(), UTF_8),
                                new TreeMap<>(VehicleOverrides.parse(settings.text())));
                    }
                });
            }
        } catch (KafkaException failure) {
            throw topics.failure(failure);
        }
        all.values().removeIf(Map::isEmpty);
        return all;
    }

    /** Whether this vehicle is among the last solutions of its partition. One that sends to Kafka needs no token. */
    public boolean hasRecentSolution(String vehicle) throws IOException {
        byte[] key = vehicle.getBytes(UTF_8);
        AtomicBoolean found = new AtomicBoolean();
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            int count = Topics.partitions(consumer, topics.solutions()).size();
            if (count > 0) {
                TopicPartition partition =
                        new TopicPartition(topics.solutions(), BuiltInPartitioner.partitionForKey(key, count));
                long end = TopicReading.end(consumer, partition);
                long start = requireNonNull(
                        consumer.beginningOffsets(List.of(partition)).get(partition));
                TopicReading.read(
                        consumer,
                        partition,
                        max(start, end - RECENT_RECORDS),
                        end,
                        record -> found.compareAndSet(false, Arrays.equals(record.key(), key)));
            }
        } catch (KafkaException failure) {
            throw topics.failure(failure);
        }
        return found.get();
    }

    /** Gives each of these vehicles exactly these settings. It returns when the broker has them. */
    public void replace(Map<String, Map<String, String>> byVehicle) throws IOException {
        try (KafkaProducer<byte[], byte[]> producer = topics.producer(Map.of("linger.ms", "0"))) {
            for (Map.Entry<String, Map<String, String>> vehicle : byVehicle.entrySet()) {
                byte[] value = Payloads.encode(new Payload.VehicleSettings(vehicle.getValue().entrySet().stream()
                        .map(setting -> setting.getKey() + " = " + setting.getValue() + "\n")
                        .collect(Collectors.joining())));
                // In this order, a list never shows what the job was not given.
                for (String topic : List.of(topics.observations(), topics.vehicleSettings())) {
                    producer.send(new ProducerRecord<>(topic, vehicle.getKey().getBytes(UTF_8), value))
                            .get();
                }
            }
        } catch (ExecutionException | InterruptedException | KafkaException failure) {
            throw topics.failure(failure);
        }
    }
}
