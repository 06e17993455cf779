package io.fleetfix.pipeline.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.serialization.SerializationSchema;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/** Turns results into the records of one topic. */
final class Encoding<T> implements Encoder<T>, KafkaDatasetFacetProvider {
    private static final long serialVersionUID = 1;

    private final String topic;
    private final Class<T> type;
    private final KeySelector<T, String> key;
    private final OutputForm form;
    private transient int schemaId;

    Encoding(String topic, Class<T> type, KeySelector<T, String> key, OutputForm form) {
        this.topic = topic;
        this.type = type;
        this.key = key;
        this.form = form;
    }

    /** The task does not start before the registry has answered, so the input waits on its topics. */
    @Override
    public void open(SerializationSchema.InitializationContext context, KafkaSinkContext sink)
            throws InterruptedException {
        try {
            schemaId = form.registry() == null
                    ? 0
                    : form.registry().register(topic, Codec.of(type).schema());
        } catch (IOException refused) {
            throw new SuppressRestartsException(refused);
        }
    }

    /** The sink looks for this topic's open transactions when it starts. */
    @Override
    public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
        return Optional.of(new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(List.of(topic))));
    }

    @Override
    public @Nullable ProducerRecord<byte[], byte[]> encode(T value, @Nullable Long timestamp) {
        try {
            Codec<T> codec = Codec.of(type);
            byte[] bytes = form.json()
                    ? codec.toJson(value).getBytes(UTF_8)
                    : form.registry() == null ? codec.toSingleObject(value) : codec.toRegistryFraming(value, schemaId);
            if (isPublished(bytes)) {
                return null;
            }
            RecordHeader version = new RecordHeader(
                    Outputs.VERSION_HEADER, Integer.toString(codec.version()).getBytes(UTF_8));
            List<Header> headers = value instanceof Solution && timestamp != null
                    ? List.of(
                            version,
                            new RecordHeader(
                                    Outputs.RECEIVED_AT_HEADER,
                                    timestamp.toString().getBytes(UTF_8)))
                    : List.of(version);
            return new ProducerRecord<>(topic, null, key.getKey(value).getBytes(UTF_8), bytes, headers);
        } catch (Exception impossible) {
            throw new IllegalStateException("cannot encode for " + topic, impossible);
        }
    }

    @Override
    public boolean isPublished(byte[] value) {
        return form.published().length > 0 && Arrays.binarySearch(form.published(), Sinks.fingerprint(value)) >= 0;
    }
}
