package io.fleetfix.pipeline.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.wire.Codec;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.internals.RecordHeader;

/** Writes the output topics. */
public record Sinks(Topics topics, DeliveryGuarantee delivery, boolean json) {

    /** The most that a broker allows by default. A restart must not take longer, or a transaction is lost. */
    private static final String TRANSACTION_TIMEOUT_MS = "900000";

    /** An Avro value names its schema by a fingerprint. This says the same in a way that JSON has too. */
    private static final String VERSION_HEADER = "version";

    public <T> void write(DataStream<T> records, String topic, KeySelector<T, String> key, boolean merged) {
        String role = topic.substring(topics.prefix().length() + 1);
        // Merged streams are spread by key, or two records of one key could pass each other in different tasks.
        DataStream<T> ordered = merged ? records.keyBy(key, Types.STRING) : records;
        Properties producer = topics.client(Topics.PRODUCER);
        producer.putIfAbsent("transaction.timeout.ms", TRANSACTION_TIMEOUT_MS);
        ordered.sinkTo(KafkaSink.<T>builder()
                        .setKafkaProducerConfig(producer)
                        .setDeliveryGuarantee(delivery)
                        .setTransactionalIdPrefix(topic)
                        // By default every checkpoint would leave a new transactional id on the broker for a week.
                        .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
                        .setRecordSerializer(
                                new Encoding<>(topic, records.getType().getTypeClass(), key, json))
                        .build())
                .name(role)
                .uid(role);
    }

    private record Encoding<T>(String topic, Class<T> type, KeySelector<T, String> key, boolean json)
            implements KafkaRecordSerializationSchema<T>, KafkaDatasetFacetProvider {
        /** The sink looks for this topic's open transactions when it starts. */
        @Override
        public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
            return Optional.of(new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(List.of(topic))));
        }

        @Override
        public ProducerRecord<byte[], byte[]> serialize(T value, KafkaSinkContext context, Long timestamp) {
            try {
                Codec<T> codec = Codec.of(type);
                byte[] bytes = json ? codec.toJson(value).getBytes(UTF_8) : codec.toSingleObject(value);
                return new ProducerRecord<>(
                        topic,
                        null,
                        key.getKey(value).getBytes(UTF_8),
                        bytes,
                        List.of(new RecordHeader(
                                VERSION_HEADER,
                                Integer.toString(codec.version()).getBytes(UTF_8))));
            } catch (Exception impossible) {
                throw new IllegalStateException("cannot encode for " + topic, impossible);
            }
        }
    }
}
