package io.fleetfix.pipeline.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import java.io.IOException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.io.Decoder;
import org.apache.avro.io.Encoder;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads values of one Java type as one Avro schema. Going straight between bytes and the engine's immutable
 * records spares a second copy of every epoch, and works on a cluster where Avro may not load generated classes.
 */
record Binding(Write writer, Read reader) {

    /** No array in any schema is longer; a damaged length must not exhaust the heap. */
    private static final int MAX_ITEMS = 1 << 20;

    interface Write {
        void write(@Nullable Object value, Encoder out) throws IOException;
    }

    interface Read {
        @Nullable
        Object read(Decoder in) throws IOException;
    }

    /** @throws IllegalStateException if the type and the schema do not match */
    static Binding of(Schema schema, Type type) {
        Class<?> raw = (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
        return switch (schema.getType()) {
            case BOOLEAN ->
                new Binding((v, out) -> out.writeBoolean((Boolean) requireNonNull(v)), Decoder::readBoolean);
            case INT -> new Binding((v, out) -> out.writeInt((Integer) requireNonNull(v)), Decoder::readInt);
            case LONG ->
                raw == Instant.class
                        ? instant()
                        : new Binding((v, out) -> out.writeLong((Long) requireNonNull(v)), Decoder::readLong);
            case FLOAT -> new Binding((v, out) -> out.writeFloat((Float) requireNonNull(v)), Decoder::readFloat);
            case DOUBLE -> new Binding((v, out) -> out.writeDouble((Double) requireNonNull(v)), Decoder::readDouble);
            case BYTES -> new Binding((v, out) -> out.writeBytes((byte[]) requireNonNull(v)), Binding::readBytes);
            case STRING -> text(raw);
            case ARRAY ->
                raw.isArray()
                        ? PrimitiveArrays.of(raw)
                        : list(of(schema.getElementType(), ((ParameterizedType) type).getActualTypeArguments()[0]));
            case RECORD -> RecordBinding.of(schema, raw);
            case UNION ->
                raw == double.class
                        ? optionalDouble()
                        : schema.isNullable() ? nullable(of(schema.getTypes().get(1), type)) : union(schema, raw);
            default -> throw new IllegalStateException("no binding for " + schema);
        };
    }

    static int checked(long length) {
        if (length < 0 || length > MAX_ITEMS) {
            throw new IllegalArgumentException("a length of " + length + " is out of range");
        }
        return (int) length;
    }

    private static byte[] readBytes(Decoder in) throws IOException {
        long length = in.readLong();
        Require.that(length >= 0 && length <= Integer.MAX_VALUE, "a length is out of range");
        byte[] bytes = new byte[(int) length];
        in.readFixed(bytes);
        return bytes;
    }

    private static String readText(Decoder in) throws IOException {
        byte[] bytes = new byte[checked(in.readLong())];
        in.readFixed(bytes);
        return new String(bytes, UTF_8);
    }

    private static Binding text(Class<?> type) {
        if (!type.isEnum()) {
            return new Binding(
                    (v, out) -> out.writeString(String.valueOf(v)),
                    type == Satellite.class ? in -> Satellite.parse(readText(in)) : Binding::readText);
        }
        Map<Object, String> words = new HashMap<>();
        Map<String, Object> constants = new HashMap<>();
        for (Object constant : type.getEnumConstants()) {
            String word = ((Enum<?>) constant).name().toLowerCase(Locale.ROOT);
            words.put(constant, word);
            constants.put(word, constant);
        }
        return new Binding(
                (v, out) -> out.writeString(words.get(v)), in -> requireNonNull(constants.get(readText(in))));
    }

    private static Binding instant() {
        return new Binding(
                (v, out) -> out.writeLong(((Instant) requireNonNull(v)).toEpochMilli()),
                in -> Instant.ofEpochMilli(in.readLong()));
    }

    /** What is absent is NaN in Java and null in Avro. */
    private static Binding optionalDouble() {
        return new Binding(
                (v, out) -> {
                    double value = (Double) requireNonNull(v);
                    out.writeIndex(Double.isNaN(value) ? 0 : 1);
                    if (!Double.isNaN(value)) {
                        out.writeDouble(value);
                    }
                },
                in -> {
                    if (branch(in, 2) == 0) {
                        return Double.NaN;
                    }
                    double value = in.readDouble();
                    Require.that(!Double.isNaN(value), "a number is NaN; what was not measured must be null");
                    return value;
                });
    }

    private static Binding nullable(Binding present) {
        return new Binding(
                (v, out) -> {
                    out.writeIndex(v == null ? 0 : 1);
                    if (v != null) {
                        present.writer.write(v, out);
                    }
                },
                in -> branch(in, 2) == 0 ? null : present.reader.read(in));
    }

    private static Binding union(Schema schema, Class<?> common) {
        List<Class<?>> kinds = common.isSealed() ? List.of(common.getPermittedSubclasses()) : CorrectionKinds.ALL;
        List<Class<?>> types = new ArrayList<>();
        List<Binding> branches = new ArrayList<>();
        for (Schema branch : schema.getTypes()) {
            Class<?> type = kinds.stream()
                    .filter(one -> one.getSimpleName().equals(branch.getName()))
                    .findFirst()
                    .orElseThrow();
            types.add(type);
            branches.add(of(branch, type));
        }
        return new Binding(
                (v, out) -> {
                    int index = types.indexOf(requireNonNull(v).getClass());
                    out.writeIndex(index);
                    branches.get(index).writer.write(v, out);
                },
                in -> branches.get(branch(in, branches.size())).reader.read(in));
    }

    private static int branch(Decoder in, int count) throws IOException {
        int index = in.readIndex();
        Require.that(index >= 0 && index < count, "a union's branch is out of range");
        return index;
    }

    private static Binding list(Binding element) {
        return new Binding(
                (v, out) -> {
                    List<?> items = (List<?>) requireNonNull(v);
                    out.writeArrayStart();
                    out.setItemCount(items.size());
                    for (Object item : items) {
                        out.startItem();
                        element.writer.write(item, out);
                    }
                    out.writeArrayEnd();
                },
                in -> {
                    List<Object> items = new ArrayList<>();
                    for (long count = in.readArrayStart(); count > 0; count = in.arrayNext()) {
                        for (int end = checked(items.size() + count); items.size() < end; ) {
                            items.add(requireNonNull(element.reader.read(in)));
                        }
                    }
                    return List.copyOf(items);
                });
    }
}
