package io.fleetfix.service.live;

import io.fleetfix.pipeline.FleetfixJob;
import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.OutputForm;
import io.fleetfix.pipeline.kafka.Registry;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.kafka.WithoutState;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.service.EmbeddedFlink;
import io.fleetfix.service.JobMetrics;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.core.execution.RecoveryClaimMode;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The broker and the job in this process, with all their state in the data folder.
 *
 * @param ended completes only if the job gives up
 */
public record OwnJob(Topics topics, CompletableFuture<Void> ended, JobMetrics metrics) {
    /**
     * How it is run.
     *
     * @param kafkaPort 0 for any free one
     * @param retention also for topics that exist; null leaves those as they are
     * @param withoutState what to do if there is output but no checkpoint
     */
    public record Options(
            Settings settings,
            int parallelism,
            int kafkaPort,
            @Nullable Duration retention,
            boolean json,
            @Nullable Registry registry,
            WithoutState withoutState) {}

    public static OwnJob start(DataFolder data, Settings settings, int parallelism, Parts parts) throws IOException {
        return start(
                data,
                new Options(settings, parallelism, 0, null, false, null, WithoutState.REFUSE),
                message -> {},
                parts);
    }

    /** It goes on from the folder's newest intact checkpoint. What it opens is added to the parts. */
    public static OwnJob start(DataFolder data, Options options, Consumer<String> log, Parts parts) throws IOException {
        Topics topics = OwnBroker.start(data, options.kafkaPort(), parts);
        TopicPlan plan = new TopicPlan(
                TopicPlan.DEFAULT_PARTITIONS,
                Objects.requireNonNullElse(options.retention(), TopicPlan.DEFAULT_RETENTION),
                TopicPlan.Clock.BROKER);
        new TopicAdmin(topics).prepare(plan);
        if (options.retention() != null) {
            OwnBroker.applyRetention(topics, plan);
        }
        RepeatedOutput repeated = new RepeatedOutput(topics, data.repeatedOutput());
        Recovery recovery = Recovery.prepare(data, topics, options.withoutState(), repeated, log);

        EmbeddedFlink flink = parts.add(new EmbeddedFlink(options.parallelism(), data.work()));
        StreamExecutionEnvironment env = flink.environment();
        env.configure(restarts(data));
        FleetfixJob.define(
                env,
                new JobOptions(
                        topics,
                        options.settings(),
                        plan,
                        DeliveryGuarantee.EXACTLY_ONCE,
                        new OutputForm(options.json(), options.registry(), repeated.fingerprints()),
                        JobOptions.LIVE,
                        recovery.withoutState()));
        JobGraph job = env.getStreamGraph().getJobGraph();
        Optional.ofNullable(recovery.checkpoint())
                .ifPresent(path -> job.setSavepointRestoreSettings(SavepointRestoreSettings.forPath(
                        EmbeddedFlink.location(path), false, RecoveryClaimMode.CLAIM)));
        CompletableFuture<Void> ended = flink.submit(job);
        // The first commits what has been solved, which would otherwise wait for the next start. A task takes part in
        // the second only after that commit.
        parts.add(() -> flink.cluster()
                .triggerCheckpoint(job.getJobID())
                .thenCompose(first -> flink.cluster().triggerCheckpoint(job.getJobID()))
                .orTimeout(60, TimeUnit.SECONDS)
                .handle((path, failure) -> true)
                .join());
        return new OwnJob(topics, ended, flink.metrics());
    }

    private static Configuration restarts(DataFolder data) {
        Configuration config = new Configuration();
        config.set(RestartStrategyOptions.RESTART_STRATEGY, "exponential-delay");
        config.set(RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_ATTEMPTS, 8);
        config.set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, EmbeddedFlink.location(data.checkpoints()));

        config.set(
                CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
                ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
        return config;
    }
}
