package io.fleetfix.service.export;

import io.fleetfix.pipeline.kafka.Snapshots;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.SnapshotPiece;
import io.fleetfix.service.history.Forgotten;
import io.fleetfix.service.history.Span;
import io.fleetfix.service.support.TopicReading;
import java.io.ByteArrayOutputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** Chooses, among the states that the job has published, the one from which each vehicle's part of an export starts. */
final class StartStates {
    /** States and solutions go through different producers, so their order in time is sure only beyond this. */
    private static final long WRITING_SLACK_MS = 5000;
    /** A vehicle that sends gets a state at least hourly. */
    private static final long SEARCHED_MS = 2 * 3_600_000;

    private final Map<String, Published.Extent> needed;
    private final long keptFromMs;
    private final Forgotten forgotten;
    private final Map<String, Choice> choices = new TreeMap<>();
    private final Map<String, ByteArrayOutputStream> partial = new HashMap<>();

    /** @param writtenAtMs when the state was written to its topic */
    record Choice(Snapshots.Start start, long previousMs, long writtenAtMs) {
        /** Whether all the input for this output arrived after the state was taken. */
        boolean precedes(Published.Extent output) {
            return (previousMs > 0 && previousMs < output.happened().fromMs() - Published.MAX_TAG_LEAD_MS)
                    || writtenAtMs < output.written().fromMs() - WRITING_SLACK_MS;
        }

        /** Whether some of that input surely arrived before. */
        boolean misses(Published.Extent output) {
            return start.atMs() > output.written().fromMs();
        }
    }

    private StartStates(Map<String, Published.Extent> needed, long keptFromMs, Forgotten forgotten) {
        this.forgotten = forgotten;
        this.needed = needed;
        this.keptFromMs = keptFromMs;
    }

    /**
     * Each vehicle gets the last state that surely precedes its output. If there is none, it gets the first that is of
     * use, provided that this is its cold start or that retention has removed input. Otherwise it starts where the topic does.
     *
     * @param keptFromMs from when on the observations are whole; 0 if none has been removed
     */
    static Map<String, Choice> find(
            Topics topics, Map<String, Published.Extent> needed, long keptFromMs, Forgotten forgotten) {
        StartStates search = new StartStates(needed, keptFromMs, forgotten);
        Optional<Span> written =
                needed.values().stream().map(Published.Extent::written).reduce(Span::union);
        if (written.isPresent()) {
            try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
                for (TopicPartition partition : Topics.partitions(consumer, topics.states())) {
                    TopicReading.read(
                            consumer,
                            partition,
                            TopicReading.offsetAt(
                                    consumer, partition, written.get().fromMs() - SEARCHED_MS),
                            TopicReading.offsetAt(
                                    consumer, partition, written.get().toMs() + WRITING_SLACK_MS),
                            search::consider);
                }
            }
        }
        return search.choices;
    }

    private void consider(ConsumerRecord<byte[], byte[]> record) {
        SnapshotPiece piece = Codec.of(SnapshotPiece.class).fromSingleObject(record.value());
        String vehicle = piece.vehicle();
        Published.Extent output = needed.get(vehicle);
        if (output == null || piece.atMs() < keptFromMs || forgotten.covers(vehicle, piece.atMs())) {
            return;
        }
        if (piece.index() == 0) {
            partial.put(vehicle, new ByteArrayOutputStream());
        }
        ByteArrayOutputStream bytes = partial.get(vehicle);
        if (bytes == null) {
            return;
        }
        bytes.writeBytes(piece.bytes());
        if (piece.index() == piece.count() - 1) {
            partial.remove(vehicle);
            Choice choice = new Choice(
                    new Snapshots.Start(piece.atMs(), bytes.toByteArray()), piece.previousMs(), record.timestamp());
            boolean coldStart = piece.previousMs() == 0 && !choice.misses(output);
            if (choice.precedes(output) || (!choices.containsKey(vehicle) && (keptFromMs > 0 || coldStart))) {
                choices.put(vehicle, choice);
            }
        }
    }
}
