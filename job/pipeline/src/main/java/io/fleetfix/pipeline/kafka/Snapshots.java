package io.fleetfix.pipeline.kafka;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.SnapshotPiece;
import io.fleetfix.positioning.join.run.CorrectionsSnapshot;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Finds the published states from which an export starts. */
public record Snapshots(Topics topics) {
    /** No snapshot serves for longer: a record that comes later gets a new one. */
    static final Duration LONGEST_PERIOD = Duration.ofHours(1);

    private static final Duration POLL = Duration.ofMillis(200);

    /** A value for an input topic. The records that were received at this time or later must follow it. */
    public record Start(long atMs, byte[] value) {}

    /**
     * For each vehicle, the state from which all of its records in this span of arrival follow. One is missing if it
     * sent nothing then, or if no such state is kept.
     *
     * @param vehicles empty for all
     */
    public Map<String, Start> ofVehicles(Set<String> vehicles, long fromMs, long toMs) {
        return find(
                name -> !name.equals(SnapshotPiece.CORRECTIONS) && (vehicles.isEmpty() || vehicles.contains(name)),
                fromMs,
                toMs);
    }

    /** The state that gives the job's own corrections from this time on. If it is null, start at the topic's start. */
    public @Nullable Start ofCorrections(long neededFromMs) {
        long byMs = max(0, neededFromMs) - CorrectionsSnapshot.WARM_UP_MS;
        return find(SnapshotPiece.CORRECTIONS::equals, byMs, byMs).get(SnapshotPiece.CORRECTIONS);
    }

    private Map<String, Start> find(Predicate<String> wanted, long fromMs, long toMs) {
        Map<String, Start> starts = new TreeMap<>();
        Map<String, ByteArrayOutputStream> partial = new HashMap<>();
        read(max(LONGEST_PERIOD.toMillis(), fromMs) - LONGEST_PERIOD.toMillis(), toMs, piece -> {
            // A state serves until the next record. So a later one does too, if the vehicle was quiet in between.
            boolean serves = piece.atMs() <= fromMs || (piece.atMs() <= toMs && piece.previousMs() < fromMs);
            if (!serves || !wanted.test(piece.vehicle())) {
                return;
            }
            if (piece.index() == 0) {
                partial.put(piece.vehicle(), new ByteArrayOutputStream());
            }
            ByteArrayOutputStream bytes = partial.get(piece.vehicle());
            if (bytes != null) {
                bytes.writeBytes(piece.bytes());
                if (piece.index() == piece.count() - 1) {
                    starts.put(
                            piece.vehicle(),
                            new Start(
                                    piece.atMs(),
                                    partial.remove(piece.vehicle()).toByteArray()));
                }
            }
        });
        return starts;
    }

    /** A snapshot is written no earlier than its own time, and a partition's are nearly in order of that. */
    private void read(long fromMs, long toMs, Consumer<SnapshotPiece> taker) {
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            for (TopicPartition partition : Topics.partitions(consumer, topics.states())) {
                consumer.assign(List.of(partition));
                OffsetAndTimestamp first =
                        consumer.offsetsForTimes(Map.of(partition, fromMs)).get(partition);
                long end =
                        requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
                consumer.seek(partition, first == null ? end : first.offset());
                for (long atMs = fromMs;
                        atMs - LONGEST_PERIOD.toMillis() <= toMs && consumer.position(partition) < end; ) {
                    for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
                        SnapshotPiece piece = Codec.of(SnapshotPiece.class).fromSingleObject(record.value());
                        atMs = piece.atMs();
                        taker.accept(piece);
                    }
                }
            }
        }
    }
}
