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

    private Outputs() {}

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
