package io.fleetfix.pipeline.kafka;

import java.util.UUID;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.streaming.api.datastream.DataStream;

/** Writes the output topics. */
public record Sinks(Topics topics, DeliveryGuarantee delivery, OutputForm form) {

    public <T> void write(DataStream<T> records, String topic, KeySelector<T, String> key, boolean merged) {
        String role = topic.substring(topics.prefix().length() + 1);
        // Merged streams are spread by key, or two records of one key could pass each other in different tasks.
        DataStream<T> ordered = merged ? records.keyBy(key, Types.STRING) : records;
        ordered.sinkTo(new RestorableSink<>(
                        topics,
                        topic,
                        delivery,
                        new Encoding<>(topic, records.getType().getTypeClass(), key, form)))
                .name(role)
                .uid(role);
    }

    /** Tells one output value from all others, in eight bytes. */
    public static long fingerprint(byte[] value) {
        return UUID.nameUUIDFromBytes(value).getMostSignificantBits();
    }
}
