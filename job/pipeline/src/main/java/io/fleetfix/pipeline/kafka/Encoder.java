package io.fleetfix.pipeline.kafka;

import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Makes the records of a {@link RestorableSink}. Kafka's own sink gets them ready-made. */
interface Encoder<T> extends KafkaRecordSerializationSchema<ProducerRecord<byte[], byte[]>> {

    /** Null for a value that is on the topic already. */
    @Nullable
    ProducerRecord<byte[], byte[]> encode(T value, @Nullable Long timestamp);

    default boolean isPublished(byte[] value) {
        return false;
    }

    @Override
    default ProducerRecord<byte[], byte[]> serialize(
            ProducerRecord<byte[], byte[]> encoded, KafkaSinkContext context, Long timestamp) {
        return encoded;
    }
}
