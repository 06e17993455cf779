package io.fleetfix.pipeline.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.positioning.gnss.Require;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;

/** Reads the output topics in every form that the job can write. */
public final class Outputs {
    /** An Avro value names its schema by a fingerprint. This says the same in a way that the other forms have too. */
    static final String VERSION_HEADER = "version";

    /** When the data behind a solution reached the broker, in Unix milliseconds. */
    static final String RECEIVED_AT_HEADER = "received_at";

    private Outputs() {}

    /** When a solution's data arrived, which is never after the solution was written. 0 if the record does not say. */
    public static long receivedAtMs(ConsumerRecord<byte[], byte[]> record) {
        Header header = record.headers().lastHeader(RECEIVED_AT_HEADER);
        return header == null ? 0 : Math.min(record.timestamp(), Long.parseLong(new String(header.value(), UTF_8)));
    }

    /** A value that is not such a record gives an {@link IllegalArgumentException}. */
    public static <T> T read(Class<T> type, ConsumerRecord<byte[], byte[]> record) {
        Codec<T> codec = Codec.of(type);
        byte[] value = record.value();
        Require.that(value != null && value.length > 0, "the record is empty");
        if (value[0] == '{') {
            return codec.fromJson(value);
        }
        if (value[0] != 0) {
            return codec.fromSingleObject(value);
        }
        Header version = record.headers().lastHeader(VERSION_HEADER);
        return codec.fromRegistryFraming(
                value, version == null ? codec.version() : Integer.parseInt(new String(version.value(), UTF_8)));
    }
}
