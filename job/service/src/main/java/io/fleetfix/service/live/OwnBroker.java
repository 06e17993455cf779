package io.fleetfix.service.live;

import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.ClientSettings;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.service.EmbeddedKafka;
import io.fleetfix.service.history.Expiry;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;

/** The broker whose log is in a data folder. */
public final class OwnBroker {
    /** The longest there is, 24 days. A service that was killed must find its last transactions still open. */
    private static final String PATIENCE_MS = Integer.toString(Integer.MAX_VALUE);
    /** After a long stop, the job and history get this long to read what retention is about to remove. */
    private static final Duration RETENTION_STARTS_AFTER = Duration.ofMinutes(2);

    private OwnBroker() {}

    /**
     * For a service. What it opens is added to the parts.
     *
     * @param port 0 for any free one
     */
    static Topics start(DataFolder data, int port, Parts parts) throws IOException {
        parts.add(data.tryLock()
                .orElseThrow(() -> new BadInputException(
                        data.path(), "another service is running on this folder, or a command is reading its topics")));
        BrokerAccess access = new BrokerAccess(data, port);
        Topics topics = launch(
                data,
                access,
                Expiry.isDoubtful(data.history(), System.currentTimeMillis()) ? Expiry.DOUBT : RETENTION_STARTS_AFTER,
                parts);
        parts.add(access.announce());
        return topics;
    }

    /** Whether these topics are on the folder's running broker. A folder may have had one, and now serve another. */
    static boolean holds(DataFolder data, Topics topics) throws IOException {
        return Files.exists(data.brokerAddress())
                && List.of(DataFolder.brokerOf(data.path()), ofRunning(data).bootstrapServers())
                        .contains(topics.bootstrapServers());
    }

    public static boolean isIn(DataFolder data) {
        return Files.isDirectory(data.kafka());
    }

    /** For a command: starts the broker of a stopped service, and keeps it from removing anything. Empty if it runs. */
    public static Optional<Topics> wake(DataFolder data, Parts parts) throws IOException {
        if (!isIn(data)) {
            throw new BadInputException(
                    data.path(), "no service with a broker of its own has run on this folder; give --kafka");
        }
        Optional<FileChannel> lock = data.tryLock();
        if (lock.isEmpty()) {
            return Optional.empty();
        }
        parts.add(lock.get());
        return Optional.of(launch(data, new BrokerAccess(data, 0), Duration.ofDays(365), parts));
    }

    /** The topics of a service, whether it runs or not. */
    public static Topics reach(DataFolder data, Parts parts) throws IOException {
        Optional<Topics> woken = wake(data, parts);
        return woken.isPresent() ? woken.get() : ofRunning(data);
    }

    public static Topics ofRunning(DataFolder data) throws IOException {
        return topicsAt(BrokerAccess.loginTo(data));
    }

    /** Gives the topics that exist the plan's retention. On a broker of one's own, the flag is the only way to do that. */
    static void applyRetention(Topics topics, TopicPlan plan) throws IOException {
        Map<ConfigResource, Collection<AlterConfigOp>> changes = new HashMap<>();
        for (NewTopic topic : plan.topics(topics)) {
            String keptMs = topic.configs().get(TopicConfig.RETENTION_MS_CONFIG);
            if (keptMs != null) {
                changes.put(
                        new ConfigResource(ConfigResource.Type.TOPIC, topic.name()),
                        List.of(new AlterConfigOp(
                                new ConfigEntry(TopicConfig.RETENTION_MS_CONFIG, keptMs), AlterConfigOp.OpType.SET)));
            }
        }
        try (Admin admin = new TopicAdmin(topics).admin()) {
            admin.incrementalAlterConfigs(changes).all().get();
        } catch (ExecutionException | InterruptedException | KafkaException failure) {
            throw topics.failure(failure);
        }
    }

    private static Topics launch(DataFolder data, BrokerAccess access, Duration retentionStartsAfter, Parts parts)
            throws IOException {
        Map<String, String> settings = Map.of(
                "transaction.max.timeout.ms",
                PATIENCE_MS,
                "transactional.id.expiration.ms",
                PATIENCE_MS,
                "log.initial.task.delay.ms",
                Long.toString(retentionStartsAfter.toMillis()),
                // Retention removes only whole segments, which by default span a week.
                "log.roll.hours",
                "1",
                // With no replica, a record is safe only on the disk. So no answer and no checkpoint is ahead of that.
                "log.flush.interval.messages",
                "1",
                "group.initial.rebalance.delay.ms",
                "0",
                "controlled.shutdown.enable",
                "true");
        Map<String, String> guarded = new HashMap<>(settings);
        guarded.putAll(access.brokerSettings());
        parts.add(new EmbeddedKafka(data.kafka(), guarded));
        return topicsAt(access.ownLogin());
    }

    private static Topics topicsAt(Map<String, String> login) {
        Map<String, String> client = new HashMap<>(login);
        client.put("transaction.timeout.ms", PATIENCE_MS);
        return new Topics(
                requireNonNull(client.remove("bootstrap.servers")), "fleetfix", new ClientSettings(Map.copyOf(client)));
    }
}
