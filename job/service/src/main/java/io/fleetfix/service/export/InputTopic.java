package io.fleetfix.service.export;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.pipeline.kafka.Snapshots;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Received;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.history.Span;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;

/** One input topic, as the source of one file of an export. */
final class InputTopic {
    private final Topics topics;
    private final String role;
    private final List<TopicPartition> partitions;
    private final ClockFaults faults;

    InputTopic(Topics topics, Input.Topic topic) {
        this.topics = topics;
        role = Text.word(topic);
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            partitions = Topics.partitions(consumer, topics.of(topic));
        }
        if (partitions.isEmpty()) {
            throw new BadInputException(topics.of(topic), "the broker has no such topic; is --prefix right?");
        }
        faults = new ClockFaults(topics, topics.of(topic));
    }

    /** The time of arrival from which retention has removed nothing in any partition; 0 if it has removed nothing at all. */
    long keptFromMs() {
        long fromMs = 0;
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            for (Map.Entry<TopicPartition, Long> start :
                    consumer.beginningOffsets(partitions).entrySet()) {
                if (start.getValue() > 0) {
                    OffsetAndTimestamp first =
                            consumer.offsetsForTimes(Map.of(start.getKey(), 0L)).get(start.getKey());
                    fromMs = max(fromMs, first == null ? System.currentTimeMillis() : first.timestamp() + 1);
                }
            }
        }
        return fromMs;
    }

    /** Writes the wanted records of a span of arrival in the job's order, each key's after its state. */
    Export.Saved save(
            Span arrivals, Collection<Map.Entry<String, Snapshots.Start>> states, Predicate<Arrival> wanted, Path file)
            throws IOException {
        Codec<Received> codec = Codec.of(Received.class);
        Deque<Received> waiting = states.stream()
                .map(state -> new Received(
                        role,
                        state.getKey(),
                        state.getValue().atMs(),
                        -1,
                        -1,
                        state.getValue().value()))
                .sorted(ExportArchive.ORDER)
                .collect(Collectors.toCollection(ArrayDeque::new));
        List<PartitionReader> readers = new ArrayList<>();
        try (DataFileWriter<Object> out = new DataFileWriter<>(new GenericDatumWriter<>())) {
            partitions.forEach(partition ->
                    readers.add(new PartitionReader(topics.consumer(), partition, arrivals, faults.errorMs(arrivals))));
            out.setCodec(CodecFactory.deflateCodec(1)).create(codec.schema(), file.toFile());
            Set<String> keys = new TreeSet<>();
            long records = 0;
            long firstMs = Long.MAX_VALUE;
            long lastMs = 0;
            Merge<Arrival> merged = new Merge<>(readers, Arrival.ORDER);
            for (Arrival one = merged.get(); one != null; one = merged.get()) {
                lastMs = one.receivedAtMs();
                while (!waiting.isEmpty() && waiting.element().receivedAtMs() <= lastMs) {
                    firstMs = min(firstMs, waiting.element().receivedAtMs());
                    out.appendEncoded(ByteBuffer.wrap(codec.toBare(waiting.remove())));
                }
                if (one.objection() == null && wanted.test(one)) {
                    out.appendEncoded(ByteBuffer.wrap(codec.toBare(
                            new Received(role, one.key(), lastMs, one.partition(), one.offset(), one.value()))));
                    firstMs = min(firstMs, lastMs);
                    keys.add(one.key());
                    records++;
                }
            }
            out.appendEncoded(ByteBuffer.wrap(codec.toBare(new Received(role, "", lastMs, 0, 0, new byte[0]))));
            return new Export.Saved(file.getFileName().toString(), records, keys, firstMs);
        } finally {
            readers.forEach(PartitionReader::close);
        }
    }
}
