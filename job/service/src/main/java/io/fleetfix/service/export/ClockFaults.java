package io.fleetfix.service.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.kafka.Outputs;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.service.history.Span;
import io.fleetfix.service.support.TopicReading;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** When the job's time was ahead of the broker's stamps on one input topic, by the job's alerts. */
final class ClockFaults {
    private final Map<String, Fault> byId = new HashMap<>();

    /** @param stamps the broker's, from the step back until the two times were in step again */
    private record Fault(Span stamps, long errorMs) {}

    ClockFaults(Topics topics, String topic) {
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            for (TopicPartition partition : Topics.partitions(consumer, topics.alerts())) {
                TopicReading.read(consumer, partition, 0, TopicReading.end(consumer, partition), record -> {
                    if (record.key() != null && new String(record.key(), UTF_8).startsWith(topic + "/")) {
                        add(Outputs.read(Alert.class, record));
                    }
                });
            }
        }
    }

    /** The most by which a record of this span can have been received later than it is stamped. Usually 0. */
    long errorMs(Span span) {
        return byId.values().stream()
                .filter(fault -> fault.stamps().fromMs() <= span.toMs()
                        && span.fromMs() <= fault.stamps().toMs())
                .mapToLong(Fault::errorMs)
                .max()
                .orElse(0);
    }

    private void add(Alert alert) {
        long atMs = alert.time().toEpochMilli();
        if (alert.state() == Alert.State.CLEARED) {
            byId.computeIfPresent(
                    alert.id(), (id, up) -> new Fault(new Span(up.stamps().fromMs(), atMs), up.errorMs()));
        } else if (alert.kind() == AlertKind.SERVER_CLOCK && alert.value() < 0) {
            long errorMs = Math.round(-1000 * alert.value());
            byId.put(alert.id(), new Fault(new Span(atMs - errorMs, Long.MAX_VALUE), errorMs));
        }
    }
}
