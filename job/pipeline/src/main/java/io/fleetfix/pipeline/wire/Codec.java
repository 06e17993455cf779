package io.fleetfix.pipeline.wire;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Require;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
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
    static final int REGISTRY_HEADER_BYTES = 5;
    private static final int HEADER_BYTES = 10;
    private static final String DAMAGED = "the Avro record is cut off or damaged";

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

    /** Whether these bytes begin as a single object of any schema. */
    public static boolean isSingleObject(byte[] bytes) {
        return bytes.length >= HEADER_BYTES && bytes[0] == (byte) 0xC3 && bytes[1] == 1;
    }

    /** Whether these bytes begin as a single object of this schema, in today's version or an earlier one. */
    public boolean recognises(byte[] bytes) {
        return isCurrent(bytes) || earlierWriter(bytes) != null;
    }

    /** Damaged bytes and senseless values give an {@link IllegalArgumentException}. */
    public T fromSingleObject(byte[] bytes) {
        return isCurrent(bytes) ? decode(bytes, HEADER_BYTES) : fromEarlier(bytes, HEADER_BYTES, earlierWriter(bytes));
    }

    public T fromBare(byte[] bytes) {
        return decode(bytes, 0);
    }

    /** Reads what an earlier schema wrote, by Avro's rules of resolution. */
    public T fromBare(byte[] bytes, Schema writer) throws IOException {
        Object datum = read(bytes, writer, schema);
        if (schema.getNamespace().endsWith(".state")) {
            CarrierMigration.apply(read(bytes, writer, writer), datum);
        }
        return fromDatum(datum);
    }

    GenericRecord toDatum(T value) throws IOException {
        return read(toBare(value), schema, schema);
    }

    /**
     * Avro holds an array's length against the bytes that are left, but by the size of the reader's items, which may
     * have grown. So the lengths are checked by the writer's schema first, and then the end is hidden behind a stream.
     */
    private static GenericRecord read(byte[] bytes, Schema writer, Schema reader) throws IOException {
        GenericDatumReader.skip(writer, DecoderFactory.get().binaryDecoder(bytes, null));
        InputStream unsized = new BufferedInputStream(new ByteArrayInputStream(bytes), 1);
        return new GenericDatumReader<GenericRecord>(writer, reader)
                .read(null, DecoderFactory.get().binaryDecoder(unsized, null));
    }

    public String toJson(T value) throws IOException {
        return PlainJson.write(toDatum(value));
    }

    public T fromJson(byte[] json) {
        try {
            return fromDatum(PlainJson.read(schema, json));
        } catch (IOException | AvroRuntimeException damaged) {
            throw new IllegalArgumentException("not the JSON of a " + schema.getName() + " record", damaged);
        }
    }

    /** As Confluent's Schema Registry frames a value: a zero, the schema's id in four bytes, and the bare record. */
    public byte[] toRegistryFraming(T value, int schemaId) {
        byte[] bare = toBare(value);
        return ByteBuffer.allocate(REGISTRY_HEADER_BYTES + bare.length)
                .put((byte) 0)
                .putInt(schemaId)
                .put(bare)
                .array();
    }

    /** The version of the schema comes with the record, so no registry has to be asked. */
    public T fromRegistryFraming(byte[] bytes, int writerVersion) {
        Require.that(bytes.length >= REGISTRY_HEADER_BYTES, DAMAGED);
        if (writerVersion == version) {
            return decode(bytes, REGISTRY_HEADER_BYTES);
        }
        Schema writer = earlier.values().stream()
                .filter(old -> Schemas.version(old) == writerVersion)
                .findFirst()
                .orElse(null);
        return fromEarlier(bytes, REGISTRY_HEADER_BYTES, writer);
    }

    private T fromEarlier(byte[] bytes, int from, @Nullable Schema writer) {
        Require.that(writer != null, "not a " + schema.getName() + " record of version 1 to " + version);
        try {
            return fromBare(Arrays.copyOfRange(bytes, from, bytes.length), requireNonNull(writer));
        } catch (IOException | AvroRuntimeException damaged) {
            throw new IllegalArgumentException(DAMAGED, damaged);
        }
    }

    private T fromDatum(Object datum) throws IOException {
        ByteArrayOutputStream current = new ByteArrayOutputStream();
        new GenericDatumWriter<>(schema).write(datum, EncoderFactory.get().directBinaryEncoder(current, null));
        return fromBare(current.toByteArray());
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
