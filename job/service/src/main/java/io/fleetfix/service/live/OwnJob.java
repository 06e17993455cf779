package io.fleetfix.service.live;

import io.fleetfix.pipeline.FleetfixJob;
import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.ClientSettings;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.service.EmbeddedFlink;
import io.fleetfix.service.EmbeddedKafka;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.core.execution.RecoveryClaimMode;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * The broker and the job in this process, with all their state in the data folder.
 *
 * @param ended completes only if the job gives up
 */
public record OwnJob(Topics topics, CompletableFuture<Void> ended) {
    /** The longest there is, 24 days. A service that was killed must find its last transactions still open. */
    private static final String PATIENCE_MS = Integer.toString(Integer.MAX_VALUE);

    /** It goes on from the folder's last checkpoint. What it opens is added to the parts. */
    public static OwnJob start(DataFolder data, Settings settings, int parallelism, Parts parts) throws IOException {
        parts.add(data.lock());
        EmbeddedKafka kafka = parts.add(new EmbeddedKafka(
                data.kafka(),
                Map.of(
                        "transaction.max.timeout.ms",
                        PATIENCE_MS,
                        "transactional.id.expiration.ms",
                        PATIENCE_MS,
                        "controlled.shutdown.enable",
                        "true")));
        parts.add(data.announce(kafka.address()));
        Topics topics = new Topics(
                kafka.address(), "fleetfix", new ClientSettings(Map.of("transaction.timeout.ms", PATIENCE_MS)));

        Configuration config = new Configuration();
        config.set(RestartStrategyOptions.RESTART_STRATEGY, "exponential-delay");
        config.set(RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_ATTEMPTS, 8);
        config.set(
                CheckpointingOptions.CHECKPOINTS_DIRECTORY,
                data.checkpoints().toUri().toString());
        config.set(
                CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
                ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
        EmbeddedFlink flink = parts.add(new EmbeddedFlink(parallelism, data.work()));
        StreamExecutionEnvironment env = flink.environment();
        env.configure(config);
        FleetfixJob.define(
                env,
                JobOptions.live(
                        topics,
                        settings,
                        TopicPlan.live(TopicPlan.DEFAULT_PARTITIONS),
                        DeliveryGuarantee.EXACTLY_ONCE));
        JobGraph job = env.getStreamGraph().getJobGraph();
        Path checkpoint = data.latestCheckpoint();
        if (checkpoint != null) {
            job.setSavepointRestoreSettings(
                    SavepointRestoreSettings.forPath(checkpoint.toUri().toString(), false, RecoveryClaimMode.CLAIM));
        }
        CompletableFuture<Void> ended = flink.submit(job);
        // This commits what has been solved. Without it that would only wait for the next start.
        parts.add(() -> flink.cluster()
                .triggerCheckpoint(job.getJobID())
                .orTimeout(15, TimeUnit.SECONDS)
                .handle((path, failure) -> true)
                .join());
        return new OwnJob(topics, ended);
    }
}
