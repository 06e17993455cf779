package io.fleetfix.pipeline.kafka;

import io.fleetfix.positioning.join.run.Input;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** One deployment's topics, and how to reach their broker. */
public record Topics(String bootstrapServers, String prefix, ClientSettings settings) implements Serializable {

    /** For throughput: batches of many records, at the price of a few milliseconds. A user's settings come first. */
    public static final Map<String, String> PRODUCER = Map.of("batch.size", "262144", "linger.ms", "20");

    /** For what a vehicle waits for. Its readers take each batch at once, so this also sets how often they fetch. */
    static final Map<String, String> LIVE_PRODUCER = Map.of("batch.size", "262144", "linger.ms", "8");

    /** The wait is short, because a partition that was paused resumes only after the current fetch. */
    static final Map<String, String> CONSUMER = Map.of("fetch.max.wait.ms", "50", "receive.buffer.bytes", "-1");

    public Topics(String bootstrapServers, String prefix) {
        this(bootstrapServers, prefix, ClientSettings.NONE);
    }

    public Topics withPrefix(String other) {
        return new Topics(bootstrapServers, other, settings);
    }

    public String observations() {
        return prefix + ".observations";
    }

    public String corrections() {
        return prefix + ".corrections";
    }

    public String solutions() {
        return prefix + ".solutions";
    }

    public String alerts() {
        return prefix + ".alerts";
    }

    public String rejects() {
        return prefix + ".rejects";
    }

    /** The job's snapshots of its state, from which exports start. */
    public String states() {
        return prefix + ".states";
    }

    /** Each vehicle's own settings, kept for good. The job reads the copies on the observations topic. */
    public String vehicleSettings() {
        return prefix + ".settings";
    }

    public String of(Input.Topic input) {
        return input == Input.Topic.OBSERVATIONS ? observations() : corrections();
    }

    public List<String> all() {
        return List.of(observations(), corrections(), solutions(), alerts(), rejects(), states(), vehicleSettings());
    }

    public Properties client(Map<String, String> defaults) {
        Properties properties = new Properties();
        properties.putAll(defaults);
        properties.putAll(settings.values());
        properties.put("bootstrap.servers", bootstrapServers);
        return properties;
    }

    public KafkaProducer<byte[], byte[]> producer() {
        return producer(Map.of());
    }

    /** With these settings over all others. */
    public KafkaProducer<byte[], byte[]> producer(Map<String, String> overrides) {
        return producer(PRODUCER, overrides);
    }

    /** The same for records that a vehicle waits on. */
    public KafkaProducer<byte[], byte[]> liveProducer(Map<String, String> overrides) {
        return producer(LIVE_PRODUCER, overrides);
    }

    private KafkaProducer<byte[], byte[]> producer(Map<String, String> defaults, Map<String, String> overrides) {
        Properties properties = client(defaults);
        properties.putAll(overrides);
        return new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** None if there is no such topic. */
    public static List<TopicPartition> partitions(KafkaConsumer<byte[], byte[]> consumer, String topic) {
        return consumer.partitionsFor(topic, Duration.ofSeconds(20)).stream()
                .map(info -> new TopicPartition(topic, info.partition()))
                .toList();
    }

    /** Reads what is committed. */
    public KafkaConsumer<byte[], byte[]> consumer() {
        return consumer(true);
    }

    /** Reads from the start, and belongs to no group. */
    public KafkaConsumer<byte[], byte[]> consumer(boolean committedOnly) {
        Properties properties = client(CONSUMER);
        properties.remove("group.id");
        properties.put("enable.auto.commit", "false");
        properties.put("isolation.level", committedOnly ? "read_committed" : "read_uncommitted");
        properties.put("auto.offset.reset", "earliest");
        properties.put("allow.auto.create.topics", "false");
        return new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /** A client's failure in a line that a user can act on. */
    public IOException failure(Exception failure) {
        if (failure instanceof InterruptedException) {
            Thread.currentThread().interrupt();
        }
        Throwable cause = ExceptionUtils.getRootCause(failure);
        // Kafka quotes the word at which it stops parsing, which may be part of a password.
        boolean jaas = Stream.of(cause.getStackTrace())
                .anyMatch(frame -> frame.getClassName().endsWith(".JaasConfig"));
        return new IOException("Kafka at " + bootstrapServers + ": "
                + (jaas
                        ? "sasl.jaas.config is malformed"
                        : cause instanceof NoSuchFileException
                                ? cause.getMessage() + " does not exist"
                                : cause.getMessage()));
    }
}
