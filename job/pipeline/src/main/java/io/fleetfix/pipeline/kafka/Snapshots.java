package io.fleetfix.pipeline.kafka;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.SnapshotPiece;
import io.fleetfix.positioning.join.run.CorrectionsSnapshot;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Finds the published state of the corrections from which an export starts. */
public record Snapshots(Topics topics) {
    /** While corrections flow, snapshots are no further apart. */
    private static final long LONGEST_PERIOD_MS = 3_600_000;

    private static final Duration POLL = Duration.ofMillis(200);

    /** A value for an input topic. The records that were received at this time or later must follow it. */
    public record Start(long atMs, byte[] value) {}

    /** The state that gives the job's own corrections from this time on. If it is null, start at the topic's start. */
    public @Nullable Start ofCorrections(long neededFromMs) {
        long byMs = max(0, neededFromMs) - CorrectionsSnapshot.WARM_UP_MS;
        Start start = null;
        ByteArrayOutputStream bytes = null;
        for (SnapshotPiece piece : read(max(0, byMs - LONGEST_PERIOD_MS), byMs)) {
            bytes = piece.index() == 0 ? new ByteArrayOutputStream() : bytes;
            if (bytes != null) {
                bytes.writeBytes(piece.bytes());
                start = piece.index() == piece.count() - 1 ? new Start(piece.atMs(), bytes.toByteArray()) : start;
            }
        }
        return start;
    }

    /** A snapshot is written no earlier than its own time, and a partition's are nearly in order of that. */
    private List<SnapshotPiece> read(long fromMs, long toMs) {
        List<SnapshotPiece> pieces = new ArrayList<>();
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            for (TopicPartition partition : Topics.partitions(consumer, topics.states())) {
                consumer.assign(List.of(partition));
                OffsetAndTimestamp first =
                        consumer.offsetsForTimes(Map.of(partition, fromMs)).get(partition);
                long end =
                        requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
                consumer.seek(partition, first == null ? end : first.offset());
                for (long atMs = fromMs; atMs <= toMs + LONGEST_PERIOD_MS && consumer.position(partition) < end; ) {
                    for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
                        SnapshotPiece piece = Codec.of(SnapshotPiece.class).fromSingleObject(record.value());
                        atMs = piece.atMs();
                        if (piece.vehicle().equals(SnapshotPiece.CORRECTIONS) && atMs <= toMs) {
                            pieces.add(piece);
                        }
                    }
                }
            }
        }
        return pieces;
    }
}
