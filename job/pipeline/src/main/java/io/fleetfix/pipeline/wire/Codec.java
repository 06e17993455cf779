package io.fleetfix.pipeline.wire;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Require;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.jspecify.annotations.Nullable;

/** One type in Avro's binary encoding, bare or as a single object that names its schema. Thread-safe. */
public final class Codec<T> {
    private static final int HEADER_BYTES = 10;
    private static final String DAMAGED = "the Avro record is cut off or damaged";
    private static final DateTimeFormatter ISO_MILLIS =
            new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

    private static final ClassValue<Codec<?>> CODECS = new ClassValue<>() {
        @Override
        protected Codec<?> computeValue(Class<?> type) {
            return new Codec<>(type);
        }
    };

    private final Class<T> type;
    private final Schema schema;
    private final Binding binding;
    private final byte[] header;
    private final int version;
    private final Map<ByteBuffer, Schema> earlier = new HashMap<>();

    private Codec(Class<T> type) {
        this.type = type;
        schema = Schemas.of(type);
        binding = Binding.of(schema, type);
        header = header(schema);
        version = Schemas.version(schema);
        Schemas.history(schema).forEach(old -> earlier.put(ByteBuffer.wrap(header(old)), old));
    }

    private static byte[] header(Schema schema) {
        return ByteBuffer.allocate(HEADER_BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(new byte[] {(byte) 0xC3, 1})
                .putLong(SchemaNormalization.parsingFingerprint64(schema))
                .array();
    }

    @SuppressWarnings("unchecked") // Each class maps to the codec that was made for it.
    public static <T> Codec<T> of(Class<T> type) {
        return (Codec<T>) CODECS.get(type);
    }

    public Schema schema() {
        return schema;
    }

    public int version() {
        return version;
    }

    public byte[] toBare(T value) {
        return encode(value, 0);
    }

    public byte[] toSingleObject(T value) {
        return encode(value, HEADER_BYTES);
    }

    /** Whether these bytes begin as a single object of this schema, in today's version or an earlier one. */
    public boolean recognises(byte[] bytes) {
        return isCurrent(bytes) || earlierWriter(bytes) != null;
    }

    /** Damaged bytes and senseless values give an {@link IllegalArgumentException}. */
    public T fromSingleObject(byte[] bytes) {
        if (isCurrent(bytes)) {
            return decode(bytes, HEADER_BYTES);
        }
        Schema writer = earlierWriter(bytes);
        Require.that(writer != null, "not a " + schema.getName() + " record of version 1 to " + version);
        try {
            return fromBare(Arrays.copyOfRange(bytes, HEADER_BYTES, bytes.length), requireNonNull(writer));
        } catch (IOException | AvroRuntimeException damaged) {
            throw new IllegalArgumentException(DAMAGED, damaged);
        }
    }

    public T fromBare(byte[] bytes) {
        return decode(bytes, 0);
    }

    /** Reads what an earlier schema wrote, by Avro's rules of resolution. */
    public T fromBare(byte[] bytes, Schema writer) throws IOException {
        Object resolved = new GenericDatumReader<>(writer, schema)
                .read(null, DecoderFactory.get().binaryDecoder(bytes, null));
        ByteArrayOutputStream current = new ByteArrayOutputStream();
        new GenericDatumWriter<>(schema).write(resolved, EncoderFactory.get().directBinaryEncoder(current, null));
        return fromBare(current.toByteArray());
    }

    /** Plain JSON, with the time in ISO 8601, and without the wrappers that Avro's JSON puts around optional values. */
    public String toJson(T value) throws IOException {
        GenericRecord record = new GenericDatumReader<GenericRecord>(schema)
                .read(null, DecoderFactory.get().binaryDecoder(toBare(value), null));
        if (record.hasField(RecordBinding.TIME_UTC)) {
            record.put(RecordBinding.TIME_UTC, ISO_MILLIS.format(Instant.ofEpochMilli((Long)
                    record.get(RecordBinding.TIME_UTC))));
        }
        return GenericData.get().toString(record);
    }

    private boolean isCurrent(byte[] bytes) {
        return bytes.length >= HEADER_BYTES && Arrays.equals(bytes, 0, HEADER_BYTES, header, 0, HEADER_BYTES);
    }

    private @Nullable Schema earlierWriter(byte[] bytes) {
        return earlier.get(ByteBuffer.wrap(bytes, 0, min(bytes.length, HEADER_BYTES)));
    }

    private byte[] encode(T value, int headerBytes) {
        Buffer bytes = new Buffer();
        bytes.write(header, 0, headerBytes);
        BinaryEncoder out = EncoderFactory.get().directBinaryEncoder(bytes, null);
        try {
            binding.writer().write(value, out);
            out.flush();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toByteArray();
    }

    private T decode(byte[] bytes, int from) {
        BinaryDecoder in = DecoderFactory.get().binaryDecoder(bytes, from, bytes.length - from, null);
        try {
            T value = type.cast(requireNonNull(binding.reader().read(in)));
            Require.that(in.isEnd(), "bytes follow the end of the Avro record");
            return value;
        } catch (IOException | AvroRuntimeException | UnsupportedOperationException damaged) {
            throw new IllegalArgumentException(DAMAGED, damaged);
        }
    }

    /** Avro's own buffering and the JDK's locking each cost as much as encoding a solution does. */
    private static final class Buffer extends OutputStream {
        private byte[] bytes = new byte[256];
        private int length;

        @Override
        public void write(int b) {
            reserve(1);
            bytes[length++] = (byte) b;
        }

        @Override
        public void write(byte[] more, int from, int count) {
            reserve(count);
            System.arraycopy(more, from, bytes, length, count);
            length += count;
        }

        byte[] toByteArray() {
            return Arrays.copyOf(bytes, length);
        }

        private void reserve(int count) {
            if (length + count > bytes.length) {
                bytes = Arrays.copyOf(bytes, 2 * length + count + 16);
            }
        }
    }
}
