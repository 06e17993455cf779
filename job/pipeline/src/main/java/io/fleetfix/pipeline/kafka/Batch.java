package io.fleetfix.pipeline.kafka;

import static java.lang.Math.max;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What one task wrote in one transaction. A broker aborts a transaction that stays open for too long, but its records
 * stay on the topic, hidden from readers of what is committed. Each has the batch's id in a header, by which it is found.
 *
 * @param checkpoint the one that commits it
 * @param firstMs when it was begun, by the task's clock
 */
record Batch(long id, long checkpoint, long firstMs, long records) {

    static final String HEADER = "batch";

    private static final Logger LOG = LoggerFactory.getLogger(Batch.class);
    private static final Duration POLL = Duration.ofMillis(200);
    private static final long CLOCKS_DIFFER_MS = 10_000;

    static Header header(long id) {
        return new RecordHeader(HEADER, Long.toHexString(id).getBytes(StandardCharsets.US_ASCII));
    }

    /** Its records in their order if the broker has aborted it, and none if it was committed. */
    List<ProducerRecord<byte[], byte[]>> aborted(Topics topics, String topic) {
        try (KafkaConsumer<byte[], byte[]> all = topics.consumer(false)) {
            all.assign(Topics.partitions(all, topic));
            List<ConsumerRecord<byte[], byte[]>> found = find(all, max(0, firstMs - CLOCKS_DIFFER_MS), 1);
            found = found.isEmpty() ? find(all, 0, 1) : found;
            if (found.isEmpty() || isCommitted(topics, found.get(0))) {
                return List.of();
            }
            found = find(all, max(0, firstMs - CLOCKS_DIFFER_MS), records);
            found = found.size() < records ? find(all, 0, records) : found;
            LOG.warn(
                    "The broker aborted {} records of {} while the job was down; {} are published again",
                    records,
                    topic,
                    found.size());
            return found.stream().map(Batch::again).toList();
        }
    }

    /** Reads from this time on, until it has that many of the batch's records or the topic ends. */
    private List<ConsumerRecord<byte[], byte[]>> find(KafkaConsumer<byte[], byte[]> all, long fromMs, long wanted) {
        Map<TopicPartition, Long> ends = all.endOffsets(all.assignment());
        Map<TopicPartition, Long> times = new HashMap<>();
        ends.keySet().forEach(partition -> times.put(partition, fromMs));
        Map<TopicPartition, OffsetAndTimestamp> starts = all.offsetsForTimes(times);
        ends.forEach((partition, end) -> {
            OffsetAndTimestamp start = starts.get(partition);
            all.seek(partition, start == null ? end : start.offset());
        });
        Header own = header(id);
        List<ConsumerRecord<byte[], byte[]>> found = new ArrayList<>();
        while (found.size() < wanted
                && ends.entrySet().stream().anyMatch(end -> all.position(end.getKey()) < end.getValue())) {
            for (ConsumerRecord<byte[], byte[]> record : all.poll(POLL)) {
                if (own.equals(record.headers().lastHeader(HEADER))) {
                    found.add(record);
                }
            }
        }
        return found;
    }

    /** It waits for the transactions that the last run left open before the record, which their own tasks abort. */
    private static boolean isCommitted(Topics topics, ConsumerRecord<byte[], byte[]> record) {
        TopicPartition partition = new TopicPartition(record.topic(), record.partition());
        try (KafkaConsumer<byte[], byte[]> committed = topics.consumer()) {
            committed.assign(List.of(partition));
            committed.seek(partition, record.offset());
            boolean seen = false;
            while (committed.position(partition) <= record.offset()) {
                seen = committed.poll(POLL).records(partition).stream()
                        .anyMatch(one -> one.offset() == record.offset());
            }
            return seen;
        }
    }

    private static ProducerRecord<byte[], byte[]> again(ConsumerRecord<byte[], byte[]> record) {
        List<Header> headers = Arrays.stream(record.headers().toArray())
                .filter(header -> !header.key().equals(HEADER))
                .toList();
        return new ProducerRecord<>(record.topic(), record.partition(), record.key(), record.value(), headers);
    }
}
