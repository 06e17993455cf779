package io.fleetfix.pipeline.kafka;

import static java.lang.Math.min;

import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.pipeline.wire.Arrival;
import java.time.Duration;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Reads the input topics. */
public final class Sources {
    /** How far one input may run ahead of the other in a backlog. This bounds what waits in state. */
    private static final Duration LIVE_DRIFT = Duration.ofSeconds(20);

    /** An archive has few vehicles, and ticks that are far apart. */
    private static final Duration ARCHIVE_DRIFT = Duration.ofMinutes(5);

    /** With Flink's default of a second, the drift would also cap the speed of a replay. */
    private static final Duration ALIGN_EVERY = Duration.ofMillis(50);

    private Sources() {}

    /**
     * There are never more readers than partitions, so none is without one, and nothing has to be declared idle.
     *
     * @param maxReaders at most the number of partitions
     * @param bounded whether to end at what the topic holds now
     */
    public static DataStream<Arrival> read(
            StreamExecutionEnvironment env, Topics topics, String topic, int maxReaders, boolean bounded) {
        KafkaSourceBuilder<Arrival> source = KafkaSource.<Arrival>builder()
                .setProperties(topics.client(Topics.CONSUMER))
                .setProperty("isolation.level", "read_committed")
                .setProperty("partition.discovery.interval.ms", "0")
                .setTopics(topic)
                .setStartingOffsets(OffsetsInitializer.earliest())
                .setDeserializer(new AsRead());
        if (bounded) {
            source.setBounded(OffsetsInitializer.latest());
        }
        WatermarkStrategy<Arrival> watermarks = WatermarkStrategy.<Arrival>forMonotonousTimestamps()
                .withWatermarkAlignment("inputs", bounded ? ARCHIVE_DRIFT : LIVE_DRIFT, ALIGN_EVERY);
        String role = topic.substring(topics.prefix().length() + 1);
        return env.fromSource(
                        bounded ? new UnpausedSource<>(source.build()) : source.build(),
                        watermarks,
                        role,
                        new AvroType<>(Arrival.class))
                .uid(role)
                .setParallelism(min(env.getParallelism(), maxReaders));
    }

    /** Decodes nothing, so that no record can fail the source. */
    private static final class AsRead implements KafkaRecordDeserializationSchema<Arrival> {
        private static final long serialVersionUID = 1;

        @Override
        public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Arrival> out) {
            out.collect(
                    Arrival.of(record.key(), record.timestamp(), record.partition(), record.offset(), record.value()));
        }

        @Override
        public TypeInformation<Arrival> getProducedType() {
            return new AvroType<>(Arrival.class);
        }
    }
}
