package io.fleetfix.service.history;

import static java.lang.Math.max;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.kafka.Outputs;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.service.support.Json;
import io.fleetfix.service.support.SafeFiles;
import io.fleetfix.service.support.TopicReading;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/**
 * Copies the committed solutions and alerts from their topics into a history folder. It goes on from the folder's
 * manifests, and stores no offset in Kafka. One thread at a time may use it.
 */
public final class Recorder implements Closeable {
    private static final Duration POLL = Duration.ofMillis(200);
    /** Each batch costs a file for each partition, so batches are no smaller than the job's checkpoints make them. */
    private static final long BATCH_EVERY_MS = 5000;

    private static final int MAX_BATCH_ROWS = 400_000;

    private final Topics topics;
    private final Path folder;
    private final Duration retention;
    private final Expiry expiry;
    private final Consumer<String> log;
    private final Map<String, String> topicIds;
    private final Database database;
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final Map<TopicPartition, PartitionWriter<?>> writers = new HashMap<>();

    private Forgotten forgotten;
    private long storedAtMs;
    private int batchRows;

    /**
     * @param shared whether other processes may write the same folder. They then form a Kafka group, which divides the
     *     partitions among them
     */
    public Recorder(Topics topics, Path folder, Duration retention, boolean shared, Consumer<String> log)
            throws IOException {
        this.topics = topics;
        this.folder = Files.createDirectories(folder.toAbsolutePath());
        this.retention = retention;
        expiry = new Expiry(this.folder, System::nanoTime);
        this.log = log;
        forgotten = Forgotten.read(this.folder);
        List<String> names = List.of(topics.solutions(), topics.alerts());
        topicIds = TopicReading.topicIds(topics, names);
        Map<String, String> settings = new HashMap<>(Map.of("max.poll.records", "5000", "fetch.max.wait.ms", "200"));
        if (shared) {
            settings.putAll(
                    Map.of("group.id", topics.prefix() + ".history." + folderId(), "session.timeout.ms", "10000"));
        }
        try {
            database = new Database(this.folder);
        } catch (SQLException failure) {
            throw failure(failure);
        }
        consumer = TopicReading.consumer(topics, settings);
        try {
            if (shared) {
                consumer.subscribe(names, new Rebalancing());
            } else {
                consumer.assign(names.stream()
                        .flatMap(name -> Topics.partitions(consumer, name).stream())
                        .toList());
                take(consumer.assignment());
            }
        } catch (RuntimeException failure) {
            close();
            throw failure;
        }
    }

    /** Reads what arrives within a moment, and stores a batch if one is due. */
    public void step() throws IOException {
        try {
            boolean idle = read() == 0;
            long ageMs = System.currentTimeMillis() - storedAtMs;
            if (batchRows >= MAX_BATCH_ROWS || ageMs >= (idle ? BATCH_EVERY_MS : 2 * BATCH_EVERY_MS)) {
                store();
            }
        } catch (SQLException failure) {
            throw failure(failure);
        }
    }

    /** Stores all that is committed on the topics now, or as much as this time allows. Says whether that was all. */
    public boolean catchUp(Duration patience) throws IOException {
        Instant deadline = Instant.now().plus(patience);
        Map<TopicPartition, Long> ends = new HashMap<>(consumer.endOffsets(consumer.assignment()));
        try {
            while (!ends.isEmpty() && Instant.now().isBefore(deadline)) {
                read();
                if (batchRows >= MAX_BATCH_ROWS) {
                    store();
                }
                ends.entrySet()
                        .removeIf(end -> !writers.containsKey(end.getKey())
                                || consumer.position(end.getKey()) >= end.getValue());
            }
            store();
        } catch (SQLException failure) {
            throw failure(failure);
        }
        return ends.isEmpty();
    }

    /** Waits until another process's recorder has stored all that is committed now. Says whether it has. */
    public static boolean awaitOther(Topics topics, Path folder, Duration patience)
            throws IOException, InterruptedException {
        Map<TopicPartition, Long> ends;
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            ends = consumer.endOffsets(Stream.of(topics.solutions(), topics.alerts())
                    .flatMap(topic -> Topics.partitions(consumer, topic).stream())
                    .toList());
        } catch (KafkaException failure) {
            throw topics.failure(failure);
        }
        Instant deadline = Instant.now().plus(patience);
        for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
            Path manifest = Manifest.file(
                    folder, tableOf(topics, end.getKey()), end.getKey().partition());
            while (Manifest.read(manifest).nextOffset() < end.getValue()) {
                if (Instant.now().isAfter(deadline)) {
                    return false;
                }
                Thread.sleep(POLL.toMillis());
            }
        }
        return true;
    }

    /** For topics that have lost their ends, whose offsets will be used again. No recorder may be running. */
    public static void rewind(Path folder, Topics topics, Map<TopicPartition, Long> ends) throws IOException {
        for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
            Path file = Manifest.file(
                    folder, tableOf(topics, end.getKey()), end.getKey().partition());
            Manifest stored = Manifest.read(file);
            if (stored.nextOffset() > end.getValue()) {
                SafeFiles.replace(
                        file, Json.of(new Manifest(stored.format(), stored.topicId(), end.getValue(), stored.files())));
            }
        }
    }

    /** How many offsets of its partitions it has yet to read. */
    public long lag() {
        return consumer.assignment().stream()
                .mapToLong(partition -> consumer.currentLag(partition).orElse(0))
                .sum();
    }

    @Override
    public void close() throws IOException {
        try (database;
                consumer) {
            release(List.copyOf(writers.keySet()));
        } catch (SQLException failure) {
            throw failure(failure);
        }
    }

    private static Table<?> tableOf(Topics topics, TopicPartition partition) {
        return partition.topic().equals(topics.alerts()) ? Table.ALERTS : Table.SOLUTIONS;
    }

    private int read() throws SQLException {
        ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
        for (TopicPartition partition : records.partitions()) {
            for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
                add(requireNonNull(writers.get(partition)), record);
            }
        }

        batchRows += records.count();
        return records.count();
    }

    private <T extends Record> void add(PartitionWriter<T> writer, ConsumerRecord<byte[], byte[]> record)
            throws SQLException {
        T value;
        try {
            value = Outputs.read(writer.type(), record);
        } catch (IllegalArgumentException unusable) {
            log.accept("history passes over a record of " + record.topic() + ": " + unusable.getMessage());
            return;
        }
        if (!forgotten.covers(value, record)) {
            writer.add(value, record.offset());
        }
    }

    private void store() throws IOException, SQLException {
        storedAtMs = System.currentTimeMillis();
        forgotten = Forgotten.read(folder);
        long expiredBeforeMs = expiry.trustedMs(storedAtMs) - retention.toMillis();
        for (Map.Entry<TopicPartition, PartitionWriter<?>> writer : writers.entrySet()) {
            TopicPartition partition = writer.getKey();
            writer.getValue()
                    .commit(requireNonNull(topicIds.get(partition.topic())), consumer.position(partition), storedAtMs);
            writer.getValue().files.erase(forgotten);
            writer.getValue().files.tidy(storedAtMs, expiredBeforeMs);
        }
        batchRows = 0;
    }

    private void take(Collection<TopicPartition> partitions) {
        Map<TopicPartition, Long> starts = consumer.beginningOffsets(partitions);
        try {
            for (TopicPartition partition : partitions) {

                PartitionWriter<?> writer =
                        new PartitionWriter<>(folder, tableOf(topics, partition), partition.partition(), database);
                writers.put(partition, writer);
                // Before any row is added, which may be of a new vehicle with an erased one's name.
                forgotten = Forgotten.read(folder);
                writer.files.erase(forgotten);
                Manifest manifest = writer.files.committed();
                long start = requireNonNull(starts.get(partition));
                long next = manifest.topicId().equals(topicIds.get(partition.topic())) ? manifest.nextOffset() : start;
                if (next < start) {
                    log.accept("history has a gap: retention removed offsets " + next + " to " + (start - 1) + " of "
                            + partition + " before they were stored");
                }

                consumer.seek(partition, max(next, start));
            }
        } catch (IOException | SQLException failure) {
            throw new UncheckedIOException(failure(failure));
        }
    }

    private void release(Collection<TopicPartition> partitions) {
        try {
            for (TopicPartition partition : partitions) {
                PartitionWriter<?> writer = writers.remove(partition);
                if (writer != null) {
                    writer.close();
                }
            }
        } catch (IOException | SQLException failure) {
            throw new UncheckedIOException(failure(failure));
        }
    }

    /** The group is named after the folder, so that two services with a folder each both get every row. */
    private String folderId() throws IOException {
        Path file = folder.resolve("id");
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            channel.lock();
            if (channel.size() == 0) {
                channel.write(UTF_8.encode(UUID.randomUUID().toString()));
            }
        }
        return Files.readString(file);
    }

    private IOException failure(Exception failure) {
        return new IOException(folder + ": " + failure.getMessage(), failure);
    }

    private final class Rebalancing implements ConsumerRebalanceListener {
        @Override
        public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
            release(partitions);
        }

        @Override
        public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
            take(partitions);
        }
    }
}
