package io.fleetfix.pipeline.kafka;

import java.nio.ByteBuffer;
import java.util.OptionalLong;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.util.ratelimit.RateLimiterStrategy;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.datagen.source.DataGeneratorSource;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Writes empty records to every input partition, so that event time moves while senders are quiet. */
public final class Ticks {
    private static final int PER_SECOND = 2;

    /** The job's own time, against which the broker's is checked. */
    static final String TIME_HEADER = "job_time";

    private static final String LOST_HEADER = "lost";

    private Ticks() {}

    /** One tick, at the given time, or at the broker's own if that is null. */
    public static ProducerRecord<byte[], byte[]> tick(String topic, int partition, @Nullable Long timeMs) {
        return new ProducerRecord<>(topic, partition, timeMs, null, new byte[0]);
    }

    /** A tick that says how many records just before it are gone from the partition. */
    public static ProducerRecord<byte[], byte[]> afterLoss(TopicPartition partition, long records) {
        return with(LOST_HEADER, records, tick(partition.topic(), partition.partition(), null));
    }

    static OptionalLong lostRecords(ConsumerRecord<byte[], byte[]> record) {
        return number(record, LOST_HEADER);
    }

    static OptionalLong jobTimeMs(ConsumerRecord<byte[], byte[]> record) {
        return number(record, TIME_HEADER);
    }

    private static ProducerRecord<byte[], byte[]> with(
            String header, long number, ProducerRecord<byte[], byte[]> tick) {
        tick.headers()
                .add(header, ByteBuffer.allocate(Long.BYTES).putLong(number).array());
        return tick;
    }

    private static OptionalLong number(ConsumerRecord<byte[], byte[]> record, String name) {
        Header header = record.key() == null ? record.headers().lastHeader(name) : null;
        return header == null || header.value() == null || header.value().length != Long.BYTES
                ? OptionalLong.empty()
                : OptionalLong.of(ByteBuffer.wrap(header.value()).getLong());
    }

    public static void addTo(
            StreamExecutionEnvironment env, Topics topics, int observationPartitions, int correctionPartitions) {
        int all = observationPartitions + correctionPartitions;
        Encoder<Long> inTurn = (count, timestamp) -> {
            int turn = (int) (count % all);
            return with(
                    TIME_HEADER,
                    SteadyClock.SYSTEM.millis(),
                    turn < observationPartitions
                            ? tick(topics.observations(), turn, null)
                            : tick(topics.corrections(), turn - observationPartitions, null));
        };
        DataGeneratorSource<Long> clock = new DataGeneratorSource<>(
                count -> count, Long.MAX_VALUE, RateLimiterStrategy.perSecond(PER_SECOND * all), Types.LONG);
        env.fromSource(clock, WatermarkStrategy.noWatermarks(), "clock")
                .uid("clock")
                .setParallelism(1)
                .sinkTo(new RestorableSink<>(topics, topics.observations(), DeliveryGuarantee.NONE, inTurn))
                .name("ticks")
                .uid("ticks")
                .setParallelism(1);
    }
}
