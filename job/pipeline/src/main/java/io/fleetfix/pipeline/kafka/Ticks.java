package io.fleetfix.pipeline.kafka;

import java.util.Map;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.util.ratelimit.RateLimiterStrategy;
import org.apache.flink.connector.datagen.source.DataGeneratorSource;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Writes empty records to every input partition, so that event time moves while senders are quiet. */
public final class Ticks {
    private static final int PER_SECOND = 2;

    private Ticks() {}

    /** One tick, at the given time, or at the broker's own if that is null. */
    public static ProducerRecord<byte[], byte[]> tick(String topic, int partition, @Nullable Long timeMs) {
        return new ProducerRecord<>(topic, partition, timeMs, null, new byte[0]);
    }

    public static void addTo(
            StreamExecutionEnvironment env, Topics topics, int observationPartitions, int correctionPartitions) {
        int all = observationPartitions + correctionPartitions;
        KafkaRecordSerializationSchema<Long> inTurn = (count, context, timestamp) -> {
            int turn = (int) (count % all);
            return turn < observationPartitions
                    ? tick(topics.observations(), turn, null)
                    : tick(topics.corrections(), turn - observationPartitions, null);
        };
        DataGeneratorSource<Long> clock = new DataGeneratorSource<>(
                count -> count, Long.MAX_VALUE, RateLimiterStrategy.perSecond(PER_SECOND * all), Types.LONG);
        env.fromSource(clock, WatermarkStrategy.noWatermarks(), "clock")
                .uid("clock")
                .setParallelism(1)
                .sinkTo(KafkaSink.<Long>builder()
                        .setKafkaProducerConfig(topics.client(Map.of()))
                        .setRecordSerializer(inTurn)
                        .build())
                .name("ticks")
                .uid("ticks")
                .setParallelism(1);
    }
}
