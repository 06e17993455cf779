package io.fleetfix.service.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.kafka.Outputs;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.history.Forgotten;
import io.fleetfix.service.history.Span;
import io.fleetfix.service.support.TopicReading;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** What the job published for some vehicles in a span. Its times tell which input an export needs. */
final class Published {
    /** The job takes an epoch whose tag is up to this far ahead of its arrival. */
    static final long MAX_TAG_LEAD_MS = 60_000;
    /** An alert that was up when the span began is solved again from its raising, unless that was longer ago. */
    private static final long MAX_ALERT_AGE_MS = 3_600_000;

    private final Topics topics;
    private final Set<String> vehicles;
    private final Forgotten forgotten;
    private final Map<String, Extent> solutions = new TreeMap<>();
    private final Map<String, Extent> alerts = new TreeMap<>();
    private long rows;
    private @Nullable Span late;

    /**
     * When some output happened, and when it was written to its topic. The input that caused it arrived between the two.
     */
    record Extent(Span happened, Span written) {
        Extent union(Extent other) {
            return new Extent(happened.union(other.happened), written.union(other.written));
        }
    }

    /** @param vehicles empty for all */
    Published(Topics topics, Set<String> vehicles, Forgotten forgotten) {
        this.forgotten = forgotten;
        this.topics = topics;
        this.vehicles = vehicles;
    }

    /**
     * Passes on the solutions and alerts of a span, and the alerts that were up when it began.
     *
     * @param byWriting whether the span is of when they were written, and not of when they happened
     */
    void read(Span span, boolean byWriting, Results results) {
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            List<TopicPartition> all = Topics.partitions(consumer, topics.solutions());
            for (TopicPartition partition : all) {
                if (vehicles.isEmpty()
                        || vehicles.stream()
                                .anyMatch(vehicle ->
                                        BuiltInPartitioner.partitionForKey(vehicle.getBytes(UTF_8), all.size())
                                                == partition.partition())) {
                    // To the very end, because a backlog is written long after its time.
                    long from = TopicReading.offsetAt(consumer, partition, span.fromMs() - MAX_TAG_LEAD_MS);
                    TopicReading.read(
                            consumer,
                            partition,
                            from,
                            TopicReading.end(consumer, partition),
                            record -> solution(record, span, byWriting, results));
                }
            }
            if (rows > 0 || byWriting) {
                readAlerts(consumer, span, byWriting, results);
            }
        }
    }

    long rows() {
        return rows;
    }

    /** When the solutions happened; null if there are none. */
    @Nullable
    Span happened() {
        return solutions.values().stream()
                .map(Extent::happened)
                .reduce(Span::union)
                .orElse(null);
    }

    /** When the epochs of backlogs happened; null if there are none. */
    @Nullable
    Span late() {
        return late;
    }

    /** For each vehicle that has solutions. */
    Map<String, Extent> solutions() {
        return solutions;
    }

    /** The same, with the alerts. */
    Map<String, Extent> all() {
        Map<String, Extent> all = new TreeMap<>(solutions);
        alerts.forEach((vehicle, extent) -> all.computeIfPresent(vehicle, (any, others) -> others.union(extent)));
        return all;
    }

    private void solution(ConsumerRecord<byte[], byte[]> record, Span span, boolean byWriting, Results results) {
        if (isWanted(record)) {
            Solution solution = Outputs.read(Solution.class, record);
            long happenedMs = solution.time().toEpochMilli();
            if (span.contains(byWriting ? record.timestamp() : happenedMs) && !forgotten.covers(solution, record)) {
                solutions.merge(solution.vehicle(), extent(happenedMs, record), Extent::union);
                if (solution.late()) {
                    Span moment = new Span(happenedMs, happenedMs);
                    late = late == null ? moment : late.union(moment);
                }
                rows++;
                results.solution(solution);
            }
        }
    }

    private void readAlerts(KafkaConsumer<byte[], byte[]> consumer, Span span, boolean byWriting, Results results) {
        record Timed(Alert alert, long timeMs, Extent extent) {}
        Map<List<Object>, Timed> up = new LinkedHashMap<>();
        List<Timed> within = new ArrayList<>();
        for (TopicPartition partition : Topics.partitions(consumer, topics.alerts())) {
            TopicReading.read(consumer, partition, 0, TopicReading.end(consumer, partition), record -> {
                Alert alert = isWanted(record) ? Outputs.read(Alert.class, record) : null;
                if (alert == null || alert.vehicle() == null || forgotten.covers(alert, record)) {
                    return;
                }
                long happenedMs = alert.time().toEpochMilli();
                Timed timed = new Timed(alert, byWriting ? record.timestamp() : happenedMs, extent(happenedMs, record));
                if (span.contains(timed.timeMs())) {
                    within.add(timed);
                } else if (timed.timeMs() < span.fromMs()) {
                    up.compute(
                            List.of(alert.subject(), alert.kind(), alert.satellites()),
                            (any, was) -> alert.state() == Alert.State.RAISED ? timed : null);
                }
            });
        }
        Stream.concat(up.values().stream(), within.stream()).forEach(timed -> {
            results.alert(timed.alert());
            if (span.fromMs() - timed.timeMs() <= MAX_ALERT_AGE_MS) {
                alerts.merge(timed.alert().subject(), timed.extent(), Extent::union);
            }
        });
    }

    private boolean isWanted(ConsumerRecord<byte[], byte[]> record) {
        return record.key() != null && (vehicles.isEmpty() || vehicles.contains(new String(record.key(), UTF_8)));
    }

    private static Extent extent(long happenedMs, ConsumerRecord<byte[], byte[]> record) {
        return new Extent(new Span(happenedMs, happenedMs), new Span(record.timestamp(), record.timestamp()));
    }
}
