package io.fleetfix.service.export;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Received;
import io.fleetfix.positioning.join.run.Input;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/**
 * Saves what some vehicles sent in a span of {@code received_at}, with the corrections. Those are taken from their
 * topic's start, because the corrections stage remembers for longer than any span.
 *
 * @param vehicles empty for all
 */
public record Export(Topics topics, Set<String> vehicles, long fromMs, long toMs) {

    /**
     * What one file got.
     *
     * @param lostItsStart whether retention may have removed some of it
     */
    public record Saved(Path file, long records, Set<String> keys, boolean lostItsStart) {}

    /** Writes the observations' file and the corrections', in that order. An earlier export stays until both are whole. */
    public List<Saved> writeTo(Path folder) throws IOException {
        Path scratch = Files.createTempDirectory(Files.createDirectories(folder), ".unfinished-");
        List<String> names = List.of("observations.avro", "corrections.avro");
        try {
            // In this order, every correction that an exported epoch saw is on its topic when that is read.
            Saved observations = save(Input.Topic.OBSERVATIONS, scratch.resolve(names.get(0)));
            Saved corrections = save(Input.Topic.CORRECTIONS, scratch.resolve(names.get(1)));
            if (observations.records() == 0) {
                throw new BadInputException(
                        topics.observations(),
                        "holds no record of " + (vehicles.isEmpty() ? "any vehicle" : new TreeSet<>(vehicles))
                                + " in that time");
            }
            return List.of(moved(observations, folder), moved(corrections, folder));
        } catch (KafkaException failure) {
            throw topics.failure(failure);
        } finally {
            for (String name : names) {
                Files.deleteIfExists(scratch.resolve(name));
            }
            Files.delete(scratch);
        }
    }

    private static Saved moved(Saved saved, Path folder) throws IOException {
        Path file = Files.move(
                saved.file(), folder.resolve(saved.file().getFileName()), StandardCopyOption.REPLACE_EXISTING);
        return new Saved(file, saved.records(), saved.keys(), saved.lostItsStart());
    }

    private Saved save(Input.Topic topic, Path file) throws IOException {
        boolean uploads = topic == Input.Topic.OBSERVATIONS;
        String role = Text.word(topic);
        Codec<Received> codec = Codec.of(Received.class);
        List<PartitionReader> readers = new ArrayList<>();
        try (DataFileWriter<Object> out = new DataFileWriter<>(new GenericDatumWriter<>())) {
            for (TopicPartition partition : partitions(topics.of(topic))) {
                readers.add(new PartitionReader(topics.consumer(), partition, uploads ? fromMs : 0, toMs));
            }
            out.setCodec(CodecFactory.deflateCodec(1)).create(codec.schema(), file.toFile());
            Set<String> keys = new TreeSet<>();
            long records = 0;
            long lastMs = 0;
            Merge<Arrival> merged = new Merge<>(readers, Arrival.ORDER);
            for (Arrival one = merged.get(); one != null; one = merged.get()) {
                lastMs = one.receivedAtMs();
                if (one.objection() == null && (!uploads || vehicles.isEmpty() || vehicles.contains(one.key()))) {
                    out.appendEncoded(ByteBuffer.wrap(codec.toBare(
                            new Received(role, one.key(), lastMs, one.partition(), one.offset(), one.value()))));
                    keys.add(one.key());
                    records++;
                }
            }
            out.appendEncoded(ByteBuffer.wrap(codec.toBare(new Received(role, "", lastMs, 0, 0, new byte[0]))));
            return new Saved(file, records, keys, readers.stream().anyMatch(PartitionReader::lostItsStart));
        } finally {
            readers.forEach(PartitionReader::close);
        }
    }

    private List<TopicPartition> partitions(String topic) {
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            List<TopicPartition> partitions = Topics.partitions(consumer, topic);
            if (partitions.isEmpty()) {
                throw new BadInputException(topic, "the broker has no such topic; is --prefix right?");
            }
            return partitions;
        }
    }
}
