package io.fleetfix.service.live;

import static java.lang.Math.min;

import io.fleetfix.pipeline.kafka.Sinks;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.service.support.Json;
import io.fleetfix.service.support.SafeFiles;
import io.fleetfix.service.support.TopicReading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.AbortTransactionSpec;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/**
 * Output that is committed already, and that a job will compute again because it had to go back to an older checkpoint.
 * The job computes the very same bytes, so it can leave out each value that it finds here. Where that output lies is
 * kept in a file, because the job may be stopped again before it has got past it.
 */
final class RepeatedOutput {
    /** Output that follows a checkpoint begins before the checkpoint is complete, by at most the time that it took. */
    private static final long MARGIN_MS = 60_000;

    private static final long SETTLE_MS = 30_000;

    private final Topics topics;
    private final Path file;

    private record Range(String topic, int partition, long from, long until) {}

    private record Stored(int format, List<Range> ranges) {}

    RepeatedOutput(Topics topics, Path file) {
        this.topics = topics;
        this.file = file;
    }

    /** Notes all that has been committed since a checkpoint of this time. */
    void noteSince(long checkpointMs) throws IOException {
        List<Range> ranges = new ArrayList<>(ranges());
        try (Admin admin = new TopicAdmin(topics).admin();
                KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            abortOpenTransactions(admin);
            for (String topic : List.of(topics.solutions(), topics.alerts(), topics.rejects(), topics.states())) {
                for (TopicPartition partition : Topics.partitions(consumer, topic)) {
                    abortHangingTransactions(admin, partition);
                    // A copy of the folder may have moved the checkpoint's own time forward.
                    long newestMs = admin.listOffsets(Map.of(partition, OffsetSpec.maxTimestamp()))
                            .partitionResult(partition)
                            .get()
                            .timestamp();
                    long from = TopicReading.offsetAt(consumer, partition, min(checkpointMs, newestMs) - MARGIN_MS);
                    ranges.add(new Range(topic, partition.partition(), from, TopicReading.end(consumer, partition)));
                }
            }
        } catch (ExecutionException | InterruptedException | KafkaException failure) {
            throw topics.failure(failure);
        }
        SafeFiles.replace(file, Json.of(new Stored(1, ranges)));
    }

    /** Of all that has been noted and is still on the topics, sorted. */
    long[] fingerprints() throws IOException {
        LongStream.Builder found = LongStream.builder();
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            for (Range range : ranges()) {
                TopicPartition partition = new TopicPartition(range.topic(), range.partition());
                long until = min(range.until(), TopicReading.end(consumer, partition));
                TopicReading.read(
                        consumer,
                        partition,
                        range.from(),
                        until,
                        record -> found.add(Sinks.fingerprint(record.value())));
            }
        } catch (KafkaException failure) {
            throw topics.failure(failure);
        }
        long[] sorted = found.build().sorted().toArray();
        if (sorted.length == 0) {
            forget();
        }
        return sorted;
    }

    void forget() throws IOException {
        Files.deleteIfExists(file);
    }

    private List<Range> ranges() throws IOException {
        return Files.exists(file) ? Json.read(file, Stored.class).ranges() : List.of();
    }

    /** They belong to the lost checkpoint, and would hide what other tasks have committed behind them. */
    private static void abortOpenTransactions(Admin admin)
            throws ExecutionException, InterruptedException, IOException {
        ListTransactionsOptions unfinished = new ListTransactionsOptions()
                .filterStates(List.of(
                        TransactionState.ONGOING, TransactionState.PREPARE_COMMIT, TransactionState.PREPARE_ABORT));
        for (long startMs = System.currentTimeMillis();
                System.currentTimeMillis() - startMs < SETTLE_MS;
                Thread.sleep(100)) {
            List<String> ids = admin.listTransactions(unfinished).all().get().stream()
                    .map(TransactionListing::transactionalId)
                    .toList();
            if (ids.isEmpty()) {
                return;
            }
            admin.fenceProducers(ids).all().get();
        }
        throw new IOException("the broker does not end the transactions of the last run");
    }

    /** Where a partition has lost its end, a transaction that is over for the broker can be open in it for good. */
    private static void abortHangingTransactions(Admin admin, TopicPartition partition)
            throws ExecutionException, InterruptedException {
        for (ProducerState producer : admin.describeProducers(List.of(partition))
                .partitionResult(partition)
                .get()
                .activeProducers()) {
            if (producer.currentTransactionStartOffset().isPresent()) {
                admin.abortTransaction(new AbortTransactionSpec(
                                partition,
                                producer.producerId(),
                                (short) producer.producerEpoch(),
                                Math.max(0, producer.coordinatorEpoch().orElse(0))))
                        .all()
                        .get();
            }
        }
    }
}
