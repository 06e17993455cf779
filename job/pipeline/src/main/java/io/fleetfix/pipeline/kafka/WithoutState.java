package io.fleetfix.pipeline.kafka;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** What a job does that starts from no savepoint or checkpoint, on topics to which a job has published before. */
public enum WithoutState {
    /** It fails, and is not restarted. */
    REFUSE,
    /** It solves all the input that is kept, and publishes it again. */
    REPROCESS,
    /** It solves what vehicles send from now on. */
    SKIP;

    private static final Duration POLL = Duration.ofMillis(200);

    /** Throws what such a job would fail with. */
    public void check(Topics topics) throws IOException {
        String refusal = refusal(topics);
        if (refusal != null) {
            throw new IOException(refusal);
        }
    }

    /** Why a job must not start on these topics without state, or null if it may. */
    public @Nullable String refusal(Topics topics) throws IOException {
        return this == REFUSE && hasSolutions(topics)
                ? topics.solutions() + " has solutions, but there is no savepoint or checkpoint to go on from."
                        + " Restore one, or give '--without-state skip' to solve only what comes from now on,"
                        + " or '--without-state reprocess' to publish all that is kept again"
                : null;
    }

    /** Offsets do not tell, because a job that died before its first checkpoint leaves only aborted records. */
    private static boolean hasSolutions(Topics topics) throws IOException {
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            consumer.assign(Topics.partitions(consumer, topics.solutions()));
            for (Map.Entry<TopicPartition, Long> end :
                    consumer.endOffsets(consumer.assignment()).entrySet()) {
                while (end.getValue() > 0 && consumer.position(end.getKey()) < end.getValue()) {
                    if (!consumer.poll(POLL).isEmpty()) {
                        return true;
                    }
                }
            }
            return false;
        } catch (KafkaException failure) {
            throw topics.failure(failure);
        }
    }
}
