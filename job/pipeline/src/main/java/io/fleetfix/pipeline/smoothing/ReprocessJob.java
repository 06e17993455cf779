package io.fleetfix.pipeline.smoothing;

import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.positioning.join.config.Settings;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * The bounded job that solves and smooths groups of vehicles. Each partition of the observations topic holds one
 * group's inputs with the corrections among them, so nothing is shuffled, and the tasks may run one after another.
 */
public final class ReprocessJob {

    private ReprocessJob() {}

    /** The topics are the job's own, and have a partition for each group. */
    public static void define(StreamExecutionEnvironment env, Topics topics, Settings settings, int groups) {
        env.setRuntimeMode(RuntimeExecutionMode.BATCH).setParallelism(groups);
        env.getConfig().enableObjectReuse();
        Properties reading = topics.client(Map.of());
        reading.remove("group.id");
        KafkaSource<GroupRecord> source = KafkaSource.<GroupRecord>builder()
                .setProperties(reading)
                .setTopics(topics.observations())
                .setBounded(OffsetsInitializer.latest())
                .setValueOnlyDeserializer(new Decoding())
                .build();
        String results = topics.solutions();
        KafkaRecordSerializationSchema<GroupRecord> encoding = (record, context, timeMs) -> toKafka(results, record);
        KafkaSink<GroupRecord> sink = KafkaSink.<GroupRecord>builder()
                .setKafkaProducerConfig(topics.client(Topics.PRODUCER))
                .setDeliveryGuarantee(DeliveryGuarantee.AT_LEAST_ONCE)
                .setRecordSerializer(encoding)
                .build();
        AvroType<GroupRecord> type = new AvroType<>(GroupRecord.class);
        env.fromSource(source, WatermarkStrategy.noWatermarks(), "inputs", type)
                .setParallelism(groups)
                .transform("solve and smooth", type, new GroupOperator(settings))
                .setParallelism(groups)
                .sinkTo(sink)
                .name("results")
                .setParallelism(groups);
    }

    public static ProducerRecord<byte[], byte[]> toKafka(String topic, GroupRecord record) {
        return new ProducerRecord<>(
                topic, record.group(), null, Codec.of(GroupRecord.class).toSingleObject(record));
    }

    public static GroupRecord fromKafka(byte[] value) {
        return Codec.of(GroupRecord.class).fromSingleObject(value);
    }

    private static final class Decoding extends AbstractDeserializationSchema<GroupRecord> {
        private static final long serialVersionUID = 1;

        Decoding() {
            super(new AvroType<>(GroupRecord.class));
        }

        @Override
        public GroupRecord deserialize(byte[] value) {
            return fromKafka(value);
        }
    }
}
