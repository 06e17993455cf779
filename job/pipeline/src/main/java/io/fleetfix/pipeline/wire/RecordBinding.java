package io.fleetfix.pipeline.wire;

import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.io.Decoder;
import org.apache.avro.io.Encoder;
import org.jspecify.annotations.Nullable;

/**
 * Binds a Java record to an Avro record with the same fields in the same order: {@code codeM} to {@code code_m}. The
 * field {@value #TIME_UTC} has no component, because it follows from the GPS time: it is written from the record's
 * {@code time()}, and passed over when read.
 */
final class RecordBinding {
    static final String TIME_UTC = "time_utc";

    private final int timeUtcAt;
    private final int componentCount;
    private final Binding[] fields;
    private final MethodHandle[] accessors;
    private final MethodHandle constructor;

    private RecordBinding(Schema schema, Class<?> type) throws ReflectiveOperationException {
        RecordComponent[] components = type.getRecordComponents();
        List<String> javaNames = Stream.of(components)
                .map(component -> component.getName().toLowerCase(Locale.ROOT))
                .toList();
        if (!javaNames.equals(schema.getFields().stream()
                .filter(field -> !field.name().equals(TIME_UTC))
                .map(field -> field.name().replace("_", ""))
                .toList())) {
            throw new IllegalStateException(type + " does not have the fields of " + schema.getFullName());
        }
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        Schema.Field timeUtc = schema.getField(TIME_UTC);
        timeUtcAt = timeUtc == null ? -1 : timeUtc.pos();
        componentCount = components.length;
        fields = new Binding[schema.getFields().size()];
        accessors = new MethodHandle[fields.length];
        int next = 0;
        for (int i = 0; i < fields.length; i++) {
            Method accessor = i == timeUtcAt ? type.getMethod("time") : components[next++].getAccessor();
            fields[i] = Binding.of(schema.getFields().get(i).schema(), accessor.getGenericReturnType());
            accessors[i] = lookup.unreflect(accessor).asType(MethodType.genericMethodType(1));
        }
        constructor = lookup.findConstructor(
                        type,
                        MethodType.methodType(
                                void.class,
                                Stream.of(components)
                                        .<Class<?>>map(RecordComponent::getType)
                                        .toList()))
                .asType(MethodType.genericMethodType(components.length))
                .asSpreader(Object[].class, components.length);
    }

    static Binding of(Schema schema, Class<?> type) {
        try {
            RecordBinding binding = new RecordBinding(schema, type);
            return new Binding(binding::write, binding::read);
        } catch (ReflectiveOperationException inaccessible) {
            throw new IllegalStateException(type + " must be a public record", inaccessible);
        }
    }

    private void write(@Nullable Object record, Encoder out) throws IOException {
        for (int i = 0; i < fields.length; i++) {
            Object value;
            try {
                value = (Object) accessors[i].invokeExact(record);
            } catch (Throwable failure) {
                throw unchecked(failure);
            }
            fields[i].writer().write(value, out);
        }
    }

    private Object read(Decoder in) throws IOException {
        @Nullable Object[] values = new Object[componentCount];
        int next = 0;
        for (int i = 0; i < fields.length; i++) {
            Object value = fields[i].reader().read(in);
            if (i != timeUtcAt) {
                values[next++] = value;
            }
        }
        try {
            return (Object) constructor.invokeExact(values);
        } catch (Throwable failure) {
            throw unchecked(failure);
        }
    }

    /** A record's constructor refuses senseless values, and that refusal must reach the caller as it is. */
    private static RuntimeException unchecked(Throwable failure) {
        if (failure instanceof Error error) {
            throw error;
        }
        return failure instanceof RuntimeException runtime ? runtime : new IllegalStateException(failure);
    }
}
