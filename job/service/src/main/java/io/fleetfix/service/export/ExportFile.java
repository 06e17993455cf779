package io.fleetfix.service.export;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Received;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Supplier;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/** One file of an export. It ends with a record that has no key, so that a file that was cut off shows. */
public final class ExportFile implements Supplier<@Nullable Received>, Closeable {
    private final Path path;
    private final FileInputStream file;
    private final DataFileStream<GenericRecord> records;
    private long count;
    private long lastMs;

    public ExportFile(Path path) {
        this.path = path;
        try {
            file = new FileInputStream(path.toFile());
            records = new DataFileStream<>(
                    new BufferedInputStream(file),
                    new GenericDatumReader<>(Codec.of(Received.class).schema()));
        } catch (IOException | RuntimeException damaged) {
            throw new BadInputException(path, "its Avro header is cut off or damaged");
        }
        if (!records.getSchema().getName().equals(Received.class.getSimpleName())) {
            close();
            throw new BadInputException(path, "is an Avro file, but not one that export wrote");
        }
    }

    /** Whether this begins as an Avro file does. */
    public static boolean recognises(Path path) {
        if (!Files.isRegularFile(path)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(path)) {
            return Arrays.equals(in.readNBytes(DataFileConstants.MAGIC.length), DataFileConstants.MAGIC);
        } catch (IOException failure) {
            throw BadInputException.of(path, failure);
        }
    }

    /** Null at the end. */
    @Override
    public @Nullable Received get() {
        Received received;
        try {
            GenericRecord record = records.next();
            ByteBuffer value = (ByteBuffer) record.get("value");
            byte[] bytes = new byte[value.remaining()];
            value.get(bytes);
            received = new Received(
                    record.get("topic").toString(),
                    record.get("key").toString(),
                    (Long) record.get("received_at_ms"),
                    (Integer) record.get("partition"),
                    (Long) record.get("offset"),
                    bytes);
        } catch (RuntimeException damaged) {
            throw new BadInputException(path, "is cut off or damaged after record " + count);
        }
        count++;
        if (received.receivedAtMs() < lastMs || !received.topic().matches("observations|corrections")) {
            throw new BadInputException(path, "record " + count + " is out of order, or of an unknown topic");
        }
        lastMs = received.receivedAtMs();
        return received.key().isEmpty() ? null : received;
    }

    double progress() {
        try {
            return file.getChannel().position() / (double) file.getChannel().size();
        } catch (IOException failure) {
            throw BadInputException.of(path, failure);
        }
    }

    @Override
    public void close() {
        try {
            records.close();
        } catch (IOException failure) {
            throw BadInputException.of(path, failure);
        }
    }
}
