package io.fleetfix.service.live;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.Ticks;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.kafka.WithoutState;
import io.fleetfix.service.history.Recorder;
import io.fleetfix.service.ingest.TopicWriter;
import io.fleetfix.service.ingest.VehicleSettingsStore;
import io.fleetfix.service.support.TopicReading;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Where a data folder's job goes on, after whatever has happened to the folder.
 *
 * @param checkpoint null to begin with no state
 * @param withoutState for the job. Where it repeats itself on purpose, {@link RepeatedOutput} leaves that out
 */
record Recovery(@Nullable Path checkpoint, WithoutState withoutState) {

    /** A job that has run no longer than this can start again from the topics' beginning. */
    private static final long YOUNG_MS = 600_000;

    /** Chooses the newest checkpoint that is intact and agrees with the topics, and removes the newer ones. */
    static Recovery prepare(
            DataFolder data, Topics topics, WithoutState asked, RepeatedOutput repeated, Consumer<String> log)
            throws IOException {
        CheckpointFolder checkpoints = new CheckpointFolder(data.checkpoints());
        List<String> faults = new ArrayList<>();
        checkpoints.damagedFiles().forEach(file -> faults.add(file + " is cut short or damaged"));
        Map<TopicPartition, Long> lost;
        boolean young;
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer(false)) {
            lost = checkpoints.dropAheadOf(
                    consumer.endOffsets(partitions(consumer, topics.observations(), topics.corrections())));
            young = !lost.isEmpty() && isYoung(consumer, topics);
            if (!lost.isEmpty()) {
                faults.add("the topics have lost their last "
                        + lost.values().stream().mapToLong(Long::longValue).sum()
                        + " input records or more, as in a loss of power; have the vehicles post their logs again");
                Recorder.rewind(
                        data.history(),
                        topics,
                        consumer.endOffsets(partitions(consumer, topics.solutions(), topics.alerts())));
            }
        } catch (KafkaException failure) {
            throw topics.failure(failure);
        }
        Optional<Path> checkpoint = checkpoints.newestIntact();
        String fault = String.join(", ", faults);
        boolean goesOn = checkpoint.isPresent() || young;
        if (!goesOn) {
            beginAfresh(data, topics, asked, fault);
            repeated.forget();
        } else if (!faults.isEmpty()) {
            repeated.noteSince(checkpoint.isPresent() ? CheckpointFolder.completedAtMs(checkpoint.get()) : 0);
            fault += "; going on from " + checkpoint.map(Path::toString).orElse("the topics' beginning")
                    + ", and leaving out what was published since";
        }
        if (!faults.isEmpty()) {
            log.accept(fault);
        }
        checkpoints.tidy();
        if (!lost.isEmpty()) {
            try (TopicWriter writer = new TopicWriter(topics)) {
                lost.forEach((partition, records) ->
                        writer.write(Ticks.afterLoss(partition, records)).join());
            }
        }
        return new Recovery(checkpoint.orElse(null), goesOn ? WithoutState.REPROCESS : asked);
    }

    private static void beginAfresh(DataFolder data, Topics topics, WithoutState asked, String fault)
            throws IOException {
        try {
            asked.check(topics);
        } catch (IOException refusal) {
            throw new BadInputException(
                    data.checkpoints(), (fault.isEmpty() ? "" : fault + "; ") + refusal.getMessage());
        }
        // The job has forgotten them with the rest of its state.
        VehicleSettingsStore settings = new VehicleSettingsStore(topics);
        settings.replace(settings.all());
    }

    private static boolean isYoung(KafkaConsumer<byte[], byte[]> consumer, Topics topics) {
        List<TopicPartition> inputs = partitions(consumer, topics.observations(), topics.corrections());
        Map<TopicPartition, OffsetAndTimestamp> firsts =
                consumer.offsetsForTimes(inputs.stream().collect(Collectors.toMap(one -> one, any -> 0L)));
        return inputs.stream().allMatch(partition -> {
            OffsetAndTimestamp first = firsts.get(partition);
            return first == null
                    || (first.offset() == 0
                            && TopicReading.offsetAt(consumer, partition, first.timestamp() + YOUNG_MS)
                                    == TopicReading.end(consumer, partition));
        });
    }

    private static List<TopicPartition> partitions(KafkaConsumer<byte[], byte[]> consumer, String... topics) {
        return Stream.of(topics)
                .flatMap(topic -> Topics.partitions(consumer, topic).stream())
                .toList();
    }
}
