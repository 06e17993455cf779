package io.fleetfix.pipeline.kafka;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.InvalidMetadataException;
import org.apache.kafka.common.errors.TopicExistsException;

/** Creates, checks and removes a deployment's topics. */
public record TopicAdmin(Topics topics) {
    private static final int TIMEOUT_MS = 20_000;
    private static final int RETRY_MS = 50;

    /**
     * Creates the topics that are missing, and checks that the inputs keep the plan's kind of time.
     *
     * @return the number of partitions of each topic
     */
    public Map<String, Integer> prepare(TopicPlan plan) throws IOException {
        try (Admin admin = admin()) {
            Set<String> existing = admin.listTopics().names().get();
            for (NewTopic topic : plan.topics(topics)) {
                if (!existing.contains(topic.name())) {
                    create(admin, topic);
                }
            }
            for (int waitedMs = 0; ; waitedMs += RETRY_MS) {
                try {
                    Map<String, Integer> counts = ready(admin);
                    checkTime(admin, topics.observations(), plan.clock());
                    checkTime(admin, topics.corrections(), plan.clock());
                    return counts;
                } catch (ExecutionException failure) {
                    if (!(failure.getCause() instanceof InvalidMetadataException) || waitedMs > TIMEOUT_MS) {
                        throw failure;
                    }
                    Thread.sleep(RETRY_MS);
                }
            }
        } catch (ExecutionException | InterruptedException | KafkaException | IllegalArgumentException failure) {
            throw topics.failure(failure);
        }
    }

    public void delete() throws IOException {
        try (Admin admin = admin()) {
            admin.deleteTopics(topics.all()).all().get();
        } catch (ExecutionException | InterruptedException | KafkaException failure) {
            throw topics.failure(failure);
        }
    }

    long earliestOffset(TopicPartition partition) throws IOException {
        try (Admin admin = admin()) {
            return admin.listOffsets(Map.of(partition, OffsetSpec.earliest()))
                    .partitionResult(partition)
                    .get()
                    .offset();
        } catch (ExecutionException | InterruptedException | KafkaException failure) {
            throw topics.failure(failure);
        }
    }

    public Admin admin() {
        return Admin.create(topics.client(
                Map.of("default.api.timeout.ms", "" + TIMEOUT_MS, "request.timeout.ms", "" + TIMEOUT_MS / 2)));
    }

    /** The job and a gateway may start together. */
    private static void create(Admin admin, NewTopic topic) throws ExecutionException, InterruptedException {
        try {
            admin.createTopics(List.of(topic)).all().get();
        } catch (ExecutionException failure) {
            if (!(failure.getCause() instanceof TopicExistsException)) {
                throw failure;
            }
        }
    }

    /** A new partition refuses a producer's first batch but may take its second, so each must have answered once. */
    private Map<String, Integer> ready(Admin admin) throws ExecutionException, InterruptedException {
        Map<String, Integer> counts = new HashMap<>();
        Map<TopicPartition, OffsetSpec> all = new HashMap<>();
        admin.describeTopics(topics.all()).allTopicNames().get().forEach((topic, description) -> {
            counts.put(topic, description.partitions().size());
            description
                    .partitions()
                    .forEach(one -> all.put(new TopicPartition(topic, one.partition()), OffsetSpec.latest()));
        });
        admin.listOffsets(all).all().get();
        return counts;
    }

    private static void checkTime(Admin admin, String topic, TopicPlan.Clock wanted)
            throws ExecutionException, InterruptedException, IOException {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        String key = TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG;
        String found = requireNonNull(
                        admin.describeConfigs(List.of(resource)).all().get().get(resource))
                .get(key)
                .value();
        if (!wanted.timestampType.equals(found)) {
            throw new IOException(
                    "topic " + topic + " has " + key + "=" + found + ", but needs " + wanted.timestampType);
        }
    }
}
