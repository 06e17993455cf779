package io.fleetfix.pipeline.kafka;

import java.io.IOException;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Properties;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessage;
import org.apache.flink.streaming.api.connector.sink2.SupportsPostCommitTopology;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.util.IOUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Kafka's sink, which can also be restored after any time. A restore commits the checkpoint's last transactions. If the
 * broker has aborted one meanwhile, its {@link Batch} is published again. If it has forgotten one, as it does days after
 * its end, Kafka's own sink would fail on the answer for good.
 */
final class RestorableSink<T>
        implements TwoPhaseCommittingStatefulSink<T, WriterState, KafkaCommittable>,
                SupportsPostCommitTopology<KafkaCommittable> {

    private static final long serialVersionUID = 1;
    private static final Logger LOG = LoggerFactory.getLogger(RestorableSink.class);

    /** The most that a broker allows by default. */
    private static final String TRANSACTION_TIMEOUT_MS = "900000";

    private final Topics topics;
    private final String topic;
    private final Encoder<T> encoding;
    private final boolean transactional;

    private final KafkaSink<ProducerRecord<byte[], byte[]>> sink;

    RestorableSink(Topics topics, String topic, DeliveryGuarantee delivery, Encoder<T> encoding) {
        this.topics = topics;
        this.topic = topic;
        this.encoding = encoding;
        transactional = delivery == DeliveryGuarantee.EXACTLY_ONCE;
        Properties producer = topics.client(Topics.LIVE_PRODUCER);
        producer.putIfAbsent(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, TRANSACTION_TIMEOUT_MS);

        sink = KafkaSink.<ProducerRecord<byte[], byte[]>>builder()
                .setKafkaProducerConfig(producer)
                .setDeliveryGuarantee(delivery)
                .setTransactionalIdPrefix(topic)
                // By default every checkpoint would leave a new transactional id on the broker for a week.
                .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
                .setRecordSerializer(encoding)
                .build();
    }

    @Override
    public BatchWriter<T> createWriter(WriterInitContext context) throws IOException {
        return restoreWriter(context, List.of());
    }

    /** The committer has been restored before this. What is published again goes ahead of all new output. */
    @Override
    public BatchWriter<T> restoreWriter(WriterInitContext context, Collection<WriterState> states) throws IOException {
        var kafka = sink.restoreWriter(
                context, states.stream().map(WriterState::kafka).toList());
        closeAdmin(kafka);
        BatchWriter<T> writer = new BatchWriter<>(kafka, encoding, transactional, context.getProcessingTimeService());
        List<Batch> pending =
                states.stream().flatMap(state -> state.pending().stream()).toList();

        try {
            for (Batch batch : pending) {
                for (ProducerRecord<byte[], byte[]> record : batch.aborted(topics, topic)) {
                    writer.resend(record);
                }
            }
        } catch (IOException | InterruptedException | RuntimeException failure) {
            IOUtils.closeQuietly(writer);
            throw topics.failure(failure);
        }
        return writer;
    }

    /**
     * Connector 5.0.0 lists open transactions with a client that it never closes. Each restart of the job would leave
     * one for each writer, with its thread.
     */
    private static void closeAdmin(Object kafkaWriter) throws IOException {
        Field field = FieldUtils.getField(kafkaWriter.getClass(), "adminClient", true);
        try {
            if (field != null && field.get(kafkaWriter) instanceof Admin admin) {
                field.set(kafkaWriter, null);
                admin.close(Duration.ZERO);
            }
        } catch (IllegalAccessException refused) {
            throw new IOException(refused);
        }
    }

    @Override
    public SimpleVersionedSerializer<WriterState> getWriterStateSerializer() {
        return new WriterState.Serializer(sink.getWriterStateSerializer());
    }

    @Override
    public SimpleVersionedSerializer<KafkaCommittable> getCommittableSerializer() {
        return sink.getCommittableSerializer();
    }

    @Override
    public void addPostCommitTopology(DataStream<CommittableMessage<KafkaCommittable>> committables) {
        sink.addPostCommitTopology(committables);
    }

    @Override
    public Committer<KafkaCommittable> createCommitter(CommitterInitContext context) {
        return new Forgiving(sink.createCommitter(context));
    }

    @SuppressWarnings("try") // close() throws what Flink's interface declares.
    private record Forgiving(Committer<KafkaCommittable> committer) implements Committer<KafkaCommittable> {
        @Override
        public void commit(Collection<CommitRequest<KafkaCommittable>> requests)
                throws IOException, InterruptedException {
            committer.commit(requests.stream()
                    .<CommitRequest<KafkaCommittable>>map(Request::new)
                    .toList());
        }

        @Override
        public void close() throws Exception {
            committer.close();
        }
    }

    private record Request(Committer.CommitRequest<KafkaCommittable> request)
            implements Committer.CommitRequest<KafkaCommittable> {

        /** A transaction of this run still has its producer, and its failure is a real one. */
        @Override
        public void signalFailedWithUnknownReason(Throwable failure) {
            boolean restored = getCommittable().getProducer().isEmpty();
            if (restored && ExceptionUtils.indexOfType(failure, InvalidPidMappingException.class) >= 0) {
                LOG.warn(
                        "The broker no longer knows the restored transaction {}, which ended long ago",
                        getCommittable().getTransactionalId());
                request.signalAlreadyCommitted();
            } else {
                request.signalFailedWithUnknownReason(failure);
            }
        }

        @Override
        public KafkaCommittable getCommittable() {
            return request.getCommittable();
        }

        @Override
        public int getNumberOfRetries() {
            return request.getNumberOfRetries();
        }

        @Override
        public void signalFailedWithKnownReason(Throwable failure) {
            request.signalFailedWithKnownReason(failure);
        }

        @Override
        public void retryLater() {
            request.retryLater();
        }

        @Override
        public void updateAndRetryLater(KafkaCommittable committable) {
            request.updateAndRetryLater(committable);
        }

        @Override
        public void signalAlreadyCommitted() {
            request.signalAlreadyCommitted();
        }
    }
}
