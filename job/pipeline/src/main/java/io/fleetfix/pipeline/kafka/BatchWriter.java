package io.fleetfix.pipeline.kafka;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.apache.flink.api.common.operators.ProcessingTimeService;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Kafka's writer, which also keeps a {@link Batch} in its state for each transaction that is not known to be committed. */
@SuppressWarnings("try") // close() throws what Flink's interface declares.
final class BatchWriter<T> implements PrecommittingStatefulSinkWriter<T, WriterState, KafkaCommittable> {

    private static final Logger LOG = LoggerFactory.getLogger(BatchWriter.class);

    private final PrecommittingStatefulSinkWriter<ProducerRecord<byte[], byte[]>, KafkaWriterState, KafkaCommittable>
            kafka;
    private final Encoder<T> encoding;
    private final boolean transactional;
    private final Gatherer<ProducerRecord<byte[], byte[]>> gatherer;
    private final List<Batch> pending = new ArrayList<>();
    private @Nullable Header header;
    private long id;
    private long firstMs;
    private long records;

    BatchWriter(
            PrecommittingStatefulSinkWriter<ProducerRecord<byte[], byte[]>, KafkaWriterState, KafkaCommittable> kafka,
            Encoder<T> encoding,
            boolean transactional,
            ProcessingTimeService time) {
        gatherer = new Gatherer<>(time, this::send);
        this.kafka = kafka;
        this.encoding = encoding;
        this.transactional = transactional;
    }

    @Override
    public void write(T value, Context context) throws IOException, InterruptedException {
        ProducerRecord<byte[], byte[]> record = encoding.encode(value, context.timestamp());
        if (record != null) {
            gatherer.add(record, context.timestamp());
        }
    }

    /** Writes an aborted record again. */
    void resend(ProducerRecord<byte[], byte[]> record) throws IOException, InterruptedException {
        if (!encoding.isPublished(record.value())) {
            send(record);
        }
    }

    private void send(ProducerRecord<byte[], byte[]> record) throws IOException, InterruptedException {
        if (transactional) {
            if (records++ == 0) {
                id = UUID.randomUUID().getLeastSignificantBits();
                header = Batch.header(id);
                firstMs = SteadyClock.SYSTEM.millis();
            }
            record.headers().add(header);
        }
        kafka.write(record, Timeless.CONTEXT);
    }

    @Override
    public List<WriterState> snapshotState(long checkpoint) throws IOException {
        if (records > 0) {
            pending.add(new Batch(id, checkpoint, firstMs, records));
            records = 0;
        }
        List<KafkaWriterState> states = kafka.snapshotState(checkpoint);
        // A transaction is numbered as it begins, so after a skipped checkpoint its number is less than its batch's.
        long oldestOpen = states.stream()
                .flatMap(state -> state.getPrecommittedTransactionalIds().stream())
                .mapToLong(open -> open.getCheckpointId())
                .min()
                .orElse(Long.MAX_VALUE);
        pending.removeIf(batch -> batch.checkpoint() < oldestOpen);
        List<WriterState> all = new ArrayList<>();
        states.forEach(state -> all.add(new WriterState(state, all.isEmpty() ? List.copyOf(pending) : List.of())));
        return all;
    }

    @Override
    public Collection<KafkaCommittable> prepareCommit() throws IOException, InterruptedException {
        return kafka.prepareCommit();
    }

    @Override
    public void flush(boolean endOfInput) throws IOException, InterruptedException {
        gatherer.release();
        kafka.flush(endOfInput);
    }

    /**
     * Kafka's writer reports sends that failed while the broker was away. Thrown from a task that is being cancelled, that
     * would end the whole task manager. No checkpoint covers those records, so the restart writes them again.
     */
    @Override
    public void close() throws Exception {
        try {
            kafka.close();
        } catch (IOException | RuntimeException failure) {
            LOG.warn("The sink has closed with records unsent: {}", failure.toString());
        }
    }

    /** The broker sets the time of each output record. */
    private enum Timeless implements Context {
        CONTEXT;

        @Override
        public long currentWatermark() {
            return Long.MIN_VALUE;
        }

        @Override
        public @Nullable Long timestamp() {
            return null;
        }
    }
}
