package io.fleetfix.pipeline.kafka;

import static java.lang.Math.min;

import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.pipeline.wire.Arrival;
import java.time.Duration;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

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
            StreamExecutionEnvironment env,
            Topics topics,
            String topic,
            int maxReaders,
            boolean bounded,
            SourceStart start) {
        WatermarkStrategy<Arrival> watermarks = WatermarkStrategy.<Arrival>forMonotonousTimestamps()
                .withTimestampAssigner((arrival, stampMs) -> arrival.receivedAtMs())
                .withWatermarkAlignment("inputs", bounded ? ARCHIVE_DRIFT : LIVE_DRIFT, ALIGN_EVERY);
        String role = topic.substring(topics.prefix().length() + 1);
        return env.fromSource(
                        new TopicSource(topics, topic, bounded, start), watermarks, role, new AvroType<>(Arrival.class))
                .uid(role)
                .setParallelism(min(env.getParallelism(), maxReaders));
    }
}
