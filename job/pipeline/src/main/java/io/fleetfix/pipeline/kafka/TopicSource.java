package io.fleetfix.pipeline.kafka;

import io.fleetfix.pipeline.wire.Arrival;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.runtime.execution.SuppressRestartsException;

/**
 * Kafka's source, with {@code received_at} made monotonic in each partition. A partition's time is stored beside its
 * offset, so it follows the partition to whichever task reads it next.
 *
 * @param bounded whether to end at what the topic holds now
 */
record TopicSource(Topics topics, String topic, boolean bounded, SourceStart start)
        implements Source<Arrival, KafkaPartitionSplit, KafkaSourceEnumState> {

    @Override
    public Boundedness getBoundedness() {
        return bounded ? Boundedness.BOUNDED : Boundedness.CONTINUOUS_UNBOUNDED;
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context) {
        if (start.refusal() != null) {
            throw new SuppressRestartsException(new IllegalStateException(start.refusal()));
        }
        return kafka(new Stamper(topics), start.atEnd()).createEnumerator(context);
    }

    @Override
    public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
            SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState checkpoint) throws Exception {
        return kafka(new Stamper(topics)).restoreEnumerator(context, checkpoint);
    }

    @Override
    public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
        return new TimedSplit.Serializer();
    }

    @Override
    public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
        return kafka(new Stamper(topics)).getEnumeratorCheckpointSerializer();
    }

    @Override
    public SourceReader<Arrival, KafkaPartitionSplit> createReader(SourceReaderContext context) throws Exception {
        Stamper stamper = new Stamper(topics);
        return new Reader(kafka(stamper).createReader(context), stamper, start, bounded, new ProgressMark(topics));
    }

    private KafkaSource<Arrival> kafka(Stamper stamper) {
        return kafka(stamper, false);
    }

    /** Only the first enumerator may begin at the end: a reader built that way would also skip there after a loss. */
    private KafkaSource<Arrival> kafka(Stamper stamper, boolean atEnd) {
        KafkaSourceBuilder<Arrival> source = KafkaSource.<Arrival>builder()
                .setProperties(topics.client(Topics.CONSUMER))
                .setProperty("isolation.level", "read_committed")
                .setProperty("partition.discovery.interval.ms", "0")
                .setTopics(topic)
                .setStartingOffsets(atEnd ? OffsetsInitializer.latest() : OffsetsInitializer.earliest())
                .setDeserializer(stamper);
        return (bounded ? source.setBounded(OffsetsInitializer.latest()) : source).build();
    }

    @SuppressWarnings("try") // close() throws what Flink's interface declares.
    private record Reader(
            SourceReader<Arrival, KafkaPartitionSplit> reader,
            Stamper stamper,
            SourceStart from,
            boolean bounded,
            ProgressMark mark)
            implements SourceReader<Arrival, KafkaPartitionSplit> {

        @Override
        public void addSplits(List<KafkaPartitionSplit> splits) {
            List<KafkaPartitionSplit> restored =
                    splits.stream().filter(TimedSplit.class::isInstance).toList();
            if (!from.mayRepeat() && !restored.isEmpty()) {
                mark.requireCurrent(restored);
            }
            splits.forEach(stamper::begin);
            reader.addSplits(splits);
        }

        @Override
        public List<KafkaPartitionSplit> snapshotState(long checkpointId) {
            List<KafkaPartitionSplit> splits = reader.snapshotState(checkpointId).stream()
                    .<KafkaPartitionSplit>map(stamper::timed)
                    .toList();
            if (!bounded) {
                mark.snapshot(checkpointId, splits);
            }
            return splits;
        }

        /**
         * A bounded Kafka reader gives up a partition at its end, and fails the job if watermark alignment then pauses
         * or resumes it. Alignment still holds back each reader as a whole, which is all that is needed where, as in a
         * replay, a reader has one partition.
         */
        @Override
        public void pauseOrResumeSplits(Collection<String> toPause, Collection<String> toResume) {
            if (!bounded) {
                reader.pauseOrResumeSplits(toPause, toResume);
            }
        }

        @Override
        public void start() {
            reader.start();
        }

        @Override
        public InputStatus pollNext(ReaderOutput<Arrival> output) throws Exception {
            return reader.pollNext(output);
        }

        @Override
        public void notifyCheckpointComplete(long checkpointId) throws Exception {
            reader.notifyCheckpointComplete(checkpointId);
            mark.completed(checkpointId);
        }

        @Override
        public CompletableFuture<Void> isAvailable() {
            return reader.isAvailable();
        }

        @Override
        public void notifyNoMoreSplits() {
            reader.notifyNoMoreSplits();
        }

        @Override
        public void close() throws Exception {
            try (mark) {
                reader.close();
            }
        }
    }
}
