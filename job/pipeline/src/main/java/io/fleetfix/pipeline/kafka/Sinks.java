package io.fleetfix.pipeline.kafka;

import java.util.Properties;
import java.util.UUID;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;

/** Writes the output topics. */
public record Sinks(Topics topics, DeliveryGuarantee delivery, OutputForm form) {

    /** The most that a broker allows by default. A restart must not take longer, or a transaction is lost. */
    private static final String TRANSACTION_TIMEOUT_MS = "900000";

    public <T> void write(DataStream<T> records, String topic, KeySelector<T, String> key, boolean merged) {
        String role = topic.substring(topics.prefix().length() + 1);
        // Merged streams are spread by key, or two records of one key could pass each other in different tasks.
        DataStream<T> ordered = merged ? records.keyBy(key, Types.STRING) : records;
        Properties producer = topics.client(Topics.PRODUCER);
        producer.putIfAbsent("transaction.timeout.ms", TRANSACTION_TIMEOUT_MS);
        ordered.sinkTo(new RestorableSink<>(KafkaSink.<T>builder()
                        .setKafkaProducerConfig(producer)
                        .setDeliveryGuarantee(delivery)
                        .setTransactionalIdPrefix(topic)
                        // By default every checkpoint would leave a new transactional id on the broker for a week.
                        .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
                        .setRecordSerializer(
                                new Encoding<>(topic, records.getType().getTypeClass(), key, form))
                        .build()))
                .name(role)
                .uid(role);
    }

    /** Tells one output value from all others, in eight bytes. */
    public static long fingerprint(byte[] value) {
        return UUID.nameUUIDFromBytes(value).getMostSignificantBits();
    }
}
