package io.fleetfix.pipeline.kafka;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How far one reader's input has been published, kept on the broker as the offsets of the group {@code PREFIX.job}. The job
 * never goes on from these. They show that a restored state is outdated, and would publish everything since then again.
 */
final class ProgressMark implements AutoCloseable {

    private static final Logger LOG = LoggerFactory.getLogger(ProgressMark.class);

    private final String group;
    private final Admin admin;
    private final NavigableMap<Long, Map<TopicPartition, OffsetAndMetadata>> byCheckpoint = new TreeMap<>();
    private final AtomicBoolean warned = new AtomicBoolean();

    ProgressMark(Topics topics) {
        group = topics.prefix() + ".job";
        admin = new TopicAdmin(topics).admin();
    }

    /** Fails the job for good if one of these restored places is behind the mark. */
    void requireCurrent(List<KafkaPartitionSplit> restored) {
        try {
            Map<TopicPartition, OffsetAndMetadata> marks = admin.listConsumerGroupOffsets(group)
                    .partitionsToOffsetAndMetadata()
                    .get();
            places(restored).forEach((partition, place) -> {
                OffsetAndMetadata mark = marks.get(partition);
                if (mark != null && mark.offset() > place.offset()) {
                    throw new SuppressRestartsException(
                            new IllegalStateException("the savepoint or checkpoint is outdated: it is at offset "
                                    + place.offset() + " of " + partition
                                    + ", and a job has published up to " + mark.offset()
                                    + " since. Restore the newest one,"
                                    + " or give '--without-state reprocess' to publish all that again"));
                }
            });
        } catch (ExecutionException failure) {
            warn(failure);
        } catch (InterruptedException cancelled) {
            Thread.currentThread().interrupt();
        }
    }

    void snapshot(long checkpoint, List<KafkaPartitionSplit> splits) {
        byCheckpoint.put(checkpoint, places(splits));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The last stage handles both outcomes.
    void completed(long checkpoint) {
        Map<TopicPartition, OffsetAndMetadata> places = byCheckpoint.getOrDefault(checkpoint, Map.of());
        byCheckpoint.headMap(checkpoint, true).clear();
        if (!places.isEmpty()) {
            admin.alterConsumerGroupOffsets(group, places).all().whenComplete((done, failure) -> {
                if (failure != null) {
                    warn(failure);
                }
            });
        }
    }

    @Override
    public void close() {
        admin.close(Duration.ofSeconds(5));
    }

    private void warn(Throwable failure) {
        if (!warned.getAndSet(true)) {
            LOG.warn(
                    "Without the offsets of the group {}, an outdated savepoint cannot be refused: {}",
                    group,
                    failure.toString());
        }
    }

    /** A partition of which nothing has been read has a negative offset. */
    private static Map<TopicPartition, OffsetAndMetadata> places(List<KafkaPartitionSplit> splits) {
        Map<TopicPartition, OffsetAndMetadata> places = new HashMap<>();
        splits.forEach(split ->
                places.put(split.getTopicPartition(), new OffsetAndMetadata(Math.max(0, split.getStartingOffset()))));
        return places;
    }
}
