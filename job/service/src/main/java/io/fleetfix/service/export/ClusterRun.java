package io.fleetfix.service.export;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.smoothing.GroupRecord;
import io.fleetfix.pipeline.smoothing.ReprocessJob;
import io.fleetfix.pipeline.smoothing.SmoothedResults;
import io.fleetfix.positioning.join.config.Settings;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.api.common.JobID;
import org.apache.flink.client.program.rest.RestClusterClient;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.GlobalConfiguration;
import org.apache.flink.configuration.HighAvailabilityOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Has a Flink cluster solve and smooth some recordings. The inputs and the results pass through topics of the run's own.
 * Closing it cancels the job and removes those.
 */
public final class ClusterRun implements Closeable {

    private static final Duration POLL = Duration.ofMillis(100);
    private static final long PATIENCE_S = 20;
    private static final int RESTARTS = 3;

    /** At Flink's 3 s between tries, this outlasts a job manager's failover. */
    private static final int REST_TRIES = 40;

    private final String address;
    private final Path jobJar;
    private final Topics topics;
    private final RestClusterClient<String> flink;
    private volatile boolean hasTopics;
    private volatile @Nullable JobID running;

    /**
     * The {@code config.yaml} in {@code FLINK_CONF_DIR}, if that is set, says how to speak to the cluster, as with TLS.
     *
     * @param address of the cluster's REST port, as {@code HOST:PORT}
     */
    public ClusterRun(String address, Path jobJar, Topics deployment) throws IOException {
        if (!address.matches("([\\w.-]+|\\[[\\p{XDigit}:]+]):\\d{1,5}")) {
            throw new BadInputException("--flink", "'" + address + "' is not HOST:PORT");
        }
        if (!Files.isRegularFile(jobJar)) {
            throw new BadInputException(jobJar, "no such file; name the job's jar with --job-jar");
        }
        this.address = address;
        this.jobJar = jobJar;
        topics = deployment.withPrefix(deployment.prefix() + ".reprocess-" + UUID.randomUUID());
        try {
            URI rest = URI.create("//" + address).parseServerAuthority();
            Configuration config = GlobalConfiguration.loadConfiguration()
                    .set(HighAvailabilityOptions.HA_MODE, "NONE")
                    .set(JobManagerOptions.ADDRESS, rest.getHost())
                    .set(RestOptions.ADDRESS, rest.getHost())
                    .set(RestOptions.PORT, rest.getPort())
                    .set(RestOptions.RETRY_MAX_ATTEMPTS, REST_TRIES);
            flink = new RestClusterClient<>(config, address);
        } catch (Exception unusable) {
            throw failure(unusable);
        }
    }

    /** At least one: a cluster that starts task managers on demand has none. */
    public int freeSlots() throws IOException, InterruptedException {
        try {
            return max(
                    1,
                    flink.getClusterOverview().get(PATIENCE_S, TimeUnit.SECONDS).getNumSlotsAvailable());
        } catch (ExecutionException | TimeoutException failure) {
            String cause = failure instanceof TimeoutException
                    ? "no answer"
                    : ExceptionUtils.getRootCause(failure).getMessage();
            throw new IOException(
                    "is " + address + " the REST port of a Flink cluster? Asking for its slots gave: " + cause,
                    failure);
        }
    }

    /** Returns when each group of the finished recordings has been given all its results. */
    public void solve(
            Recordings recordings, Settings settings, List<? extends SmoothedResults> groups, Runnable progressed)
            throws IOException, InterruptedException {
        try {
            hasTopics = true;
            new TopicAdmin(topics).prepare(TopicPlan.live(groups.size()));
            send(recordings, groups.size());
            JobGraph job = graph(settings, groups.size());
            running = job.getJobID();
            flink.submitJob(job).get();
            receive(new GroupReader(groups), flink.requestJobResult(job.getJobID()), progressed);
        } catch (KafkaException failure) {
            throw topics.failure(failure);
        } catch (ExecutionException failure) {
            throw failure(failure);
        }
    }

    @Override
    public void close() throws IOException {
        try (flink) {
            JobID job = running;
            if (job != null) {
                // If this fails, the job ends for want of its topics.
                flink.cancel(job)
                        .orTimeout(PATIENCE_S, TimeUnit.SECONDS)
                        .exceptionally(unreachable -> null)
                        .join();
            }
        }
        if (hasTopics) {
            try {
                new TopicAdmin(topics).delete();
            } catch (IOException refused) {
                throw new IOException(
                        "remove the topics " + topics.prefix() + ".* yourself: " + refused.getMessage(), refused);
            }
        }
    }

    private void send(Recordings recordings, int groups) throws IOException {
        AtomicReference<Exception> failure = new AtomicReference<>();
        try (KafkaProducer<byte[], byte[]> producer = topics.producer()) {
            for (int i = 0; i < groups; i++) {
                int group = i;
                AtomicLong sequence = new AtomicLong();
                recordings.read(group, input -> {
                    if (failure.get() != null) {
                        throw new KafkaException(failure.get());
                    }
                    requireNonNull(producer.send(
                            ReprocessJob.toKafka(
                                    topics.observations(), GroupRecord.of(group, sequence.getAndIncrement(), input)),
                            (metadata, refused) -> failure.compareAndSet(null, refused)));
                });
            }
        }
        if (failure.get() != null) {
            throw new KafkaException(failure.get());
        }
    }

    private JobGraph graph(Settings settings, int groups) {
        StreamExecutionEnvironment env = new StreamExecutionEnvironment(new Configuration()
                .set(PipelineOptions.NAME, topics.prefix())
                .set(PipelineOptions.GENERIC_TYPES, false)
                .set(RestartStrategyOptions.RESTART_STRATEGY, "fixed-delay")
                .set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_ATTEMPTS, RESTARTS * groups));
        ReprocessJob.define(env, topics, settings, groups);
        JobGraph job = env.getStreamGraph().getJobGraph();
        job.addJar(new org.apache.flink.core.fs.Path(jobJar.toUri()));
        return job;
    }

    private void receive(GroupReader results, CompletableFuture<JobResult> end, Runnable progressed)
            throws IOException, InterruptedException, ExecutionException {
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            consumer.assign(Topics.partitions(consumer, topics.solutions()));
            while (!results.hasAll()) {
                if (end.isDone() && !end.get().isSuccess()) {
                    running = null;
                    throw failure(end.get()
                            .getSerializedThrowable()
                            .map(Throwable.class::cast)
                            .orElse(new IOException("the job was cancelled")));
                }
                boolean drained = end.isDone()
                        && consumer.endOffsets(consumer.assignment()).entrySet().stream()
                                .allMatch(last -> consumer.position(last.getKey()) >= last.getValue());
                if (drained) {
                    throw failure(new IOException("the job has ended without all its results"));
                }
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
                    results.accept(ReprocessJob.fromKafka(record.value()));
                }
                progressed.run();
            }
        }
        // It still uses its topics.
        end.get();
        running = null;
    }

    private IOException failure(Throwable failure) {
        return new IOException(
                "Flink at " + address + ": "
                        + ExceptionUtils.getRootCause(failure).getMessage(),
                failure);
    }
}
