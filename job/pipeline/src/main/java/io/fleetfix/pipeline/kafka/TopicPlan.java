package io.fleetfix.pipeline.kafka;

import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.TopicConfig;

/**
 * What topics are created with, if they are missing. Their replication is the broker's default.
 *
 * @param partitions of the observations, solutions and states topics; the others have one
 */
public record TopicPlan(int partitions, Duration retention, Clock clock) {
    public static final int DEFAULT_PARTITIONS = 8;
    public static final Duration DEFAULT_RETENTION = Duration.ofDays(3);

    /** An export needs all that the corrections stage has seen, and corrections and alerts are small. */
    private static final Duration LONG_RETENTION = Duration.ofDays(30);

    /** The oldest record that is kept needs a snapshot of the corrections from hours before it. */
    private static final Duration STATES_LONGER = Duration.ofHours(5);

    /** Whose time {@code received_at} is. */
    public enum Clock {
        /** Live: no sender can move it, and the job writes the ticks. */
        BROKER("LogAppendTime"),
        /** For archives: the one sender sets each record's time, and writes the ticks. */
        SENDER("CreateTime");

        final String timestampType;

        Clock(String timestampType) {
            this.timestampType = timestampType;
        }
    }

    public static TopicPlan live(int partitions) {
        return new TopicPlan(partitions, DEFAULT_RETENTION, Clock.BROKER);
    }

    public static TopicPlan archive(int partitions) {
        return new TopicPlan(partitions, DEFAULT_RETENTION, Clock.SENDER);
    }

    /** All of a deployment's topics. */
    public List<NewTopic> topics(Topics topics) {
        Duration longer = Collections.max(List.of(retention, LONG_RETENTION));
        return List.of(
                topic(topics.observations(), partitions, retention, clock),
                topic(topics.corrections(), 1, longer, clock),
                topic(topics.solutions(), partitions, retention, Clock.BROKER),
                topic(topics.alerts(), 1, longer, Clock.BROKER),
                topic(topics.rejects(), 1, retention, Clock.BROKER),
                topic(topics.states(), partitions, retention.plus(STATES_LONGER), Clock.BROKER),
                new NewTopic(topics.vehicleSettings(), Optional.of(1), Optional.empty())
                        .configs(Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT)));
    }

    private static NewTopic topic(String name, int count, Duration kept, Clock time) {
        Map<String, String> config = new HashMap<>();
        config.put(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG, time.timestampType);
        config.put(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_DELETE);
        config.put(TopicConfig.RETENTION_MS_CONFIG, Long.toString(kept.toMillis()));
        if (time == Clock.SENDER) {
            // Retention goes by the records' time, which is years ago; and a damaged tag may be years ahead.
            config.put(TopicConfig.RETENTION_MS_CONFIG, "-1");
            config.put(TopicConfig.MESSAGE_TIMESTAMP_AFTER_MAX_MS_CONFIG, Long.toString(Long.MAX_VALUE));
        }
        return new NewTopic(name, Optional.of(count), Optional.empty()).configs(config);
    }
}
