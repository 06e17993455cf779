package io.fleetfix.pipeline.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Locale;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.jspecify.annotations.Nullable;

/** Records as plain JSON: the time in ISO 8601, and none of the wrappers that Avro's JSON puts around optional values. */
final class PlainJson {
    private static final ObjectMapper MAPPER = new ObjectMapper();
    private static final DateTimeFormatter ISO_MILLIS =
            new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

    private PlainJson() {}

    static String write(GenericRecord record) {
        if (record.hasField(RecordBinding.TIME_UTC)) {
            record.put(RecordBinding.TIME_UTC, ISO_MILLIS.format(Instant.ofEpochMilli((Long)
                    record.get(RecordBinding.TIME_UTC))));
        }
        return GenericData.get().toString(record);
    }

    /** Fields that an earlier version lacks get their defaults. */
    static Object read(Schema schema, byte[] json) throws IOException {
        return requireNonNull(datum(schema, MAPPER.readTree(json)));
    }

    private static @Nullable Object datum(Schema schema, JsonNode node) {
        return switch (schema.getType()) {
            case UNION -> node.isNull() ? null : datum(schema.getTypes().get(1), node);
            case RECORD -> record(schema, node);
            case ARRAY ->
                node.valueStream()
                        .map(item -> datum(schema.getElementType(), item))
                        .toList();
            case BOOLEAN -> node.asBoolean();
            case INT -> node.asInt();
            case LONG -> node.asLong();
            case DOUBLE -> node.asDouble();
            case BYTES -> ByteBuffer.wrap(node.asText().getBytes(ISO_8859_1));
            default -> node.asText();
        };
    }

    private static GenericRecord record(Schema schema, JsonNode node) {
        GenericRecordBuilder record = new GenericRecordBuilder(schema);
        for (Schema.Field field : schema.getFields()) {
            if (node.has(field.name()) && !field.name().equals(RecordBinding.TIME_UTC)) {
                record.set(field, datum(field.schema(), node.get(field.name())));
            }
        }
        return record.build();
    }
}
