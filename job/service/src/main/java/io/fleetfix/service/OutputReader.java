package io.fleetfix.service;

import io.fleetfix.pipeline.kafka.Outputs;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Reject;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.Closeable;
import java.time.Duration;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;

/** Reads a deployment's output topics from their start, as committed. */
public final class OutputReader implements Closeable {
    private static final Duration POLL = Duration.ofMillis(100);

    private final Topics topics;
    private final KafkaConsumer<byte[], byte[]> consumer;

    public OutputReader(Topics topics) {
        this.topics = topics;
        consumer = topics.consumer();
        consumer.assign(Stream.of(topics.solutions(), topics.alerts(), topics.rejects())
                .flatMap(topic -> Topics.partitions(consumer, topic).stream())
                .toList());
    }

    /** Passes on what arrives within a moment, and returns the number of solutions among it. */
    public int poll(Results results) {
        int solutions = 0;
        ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
        for (ConsumerRecord<byte[], byte[]> record : records) {
            if (record.topic().equals(topics.solutions())) {
                results.solution(Outputs.read(Solution.class, record));
                solutions++;
            } else if (record.topic().equals(topics.alerts())) {
                results.alert(Outputs.read(Alert.class, record));
            } else {
                Reject reject = Outputs.read(Reject.class, record);
                results.reject(reject.key(), reject.reason());
            }
        }
        return solutions;
    }

    /** Passes on all that the topics hold now. */
    public void drain(Results results) {
        consumer.endOffsets(consumer.assignment()).forEach((partition, end) -> {
            while (consumer.position(partition) < end) {
                poll(results);
            }
        });
    }

    @Override
    public void close() {
        consumer.close();
    }
}
