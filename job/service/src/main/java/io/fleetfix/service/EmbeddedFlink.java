package io.fleetfix.service;

import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.FleetfixJob;
import io.fleetfix.pipeline.JobOptions;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.runtime.client.JobExecutionException;
import org.apache.flink.runtime.dispatcher.SessionDispatcherFactory;
import org.apache.flink.runtime.dispatcher.runner.DefaultDispatcherRunnerFactory;
import org.apache.flink.runtime.entrypoint.component.DefaultDispatcherResourceManagerComponentFactory;
import org.apache.flink.runtime.entrypoint.component.DispatcherResourceManagerComponentFactory;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.metrics.MetricRegistryConfiguration;
import org.apache.flink.runtime.metrics.MetricRegistryImpl;
import org.apache.flink.runtime.metrics.ReporterSetupBuilder;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.runtime.resourcemanager.StandaloneResourceManagerFactory;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.FileUtils;
import org.jspecify.annotations.Nullable;

/** A real Flink cluster in this process, on loopback. */
public final class EmbeddedFlink implements Closeable {
    /** The newest, and a minute's to fall back on. Flink takes this from the cluster's settings, and not from a job's. */
    public static final int CHECKPOINTS_KEPT = 7;

    private static final String HOST = "127.0.0.1";

    private final @Nullable Scratch scratch;
    private final Path folder;
    private final int parallelism;
    private final MiniCluster cluster;
    private final JobMetrics metrics = new JobMetrics();

    public EmbeddedFlink(int parallelism) throws IOException {
        this(parallelism, null);
    }

    /** @param work for Flink's temporary files, which it is emptied of first; null for a temporary folder */
    @SuppressWarnings("try") // The cluster's close() throws what Flink declares.
    public EmbeddedFlink(int parallelism, @Nullable Path work) throws IOException {
        scratch = work == null ? new Scratch("fleetfix-flink-") : null;
        folder = work == null ? requireNonNull(scratch).folder : work;
        FileUtils.cleanDirectory(Files.createDirectories(folder).toFile());
        this.parallelism = parallelism;
        Configuration config = new Configuration();
        config.set(RestOptions.BIND_PORT, "0");
        config.set(RestOptions.ADDRESS, HOST);
        config.set(RestOptions.BIND_ADDRESS, HOST);
        config.set(JobManagerOptions.BIND_HOST, HOST);
        config.set(TaskManagerOptions.BIND_HOST, HOST);
        config.set(CoreOptions.TMP_DIRS, folder.toString());
        config.set(WebOptions.TMP_DIR, folder.toString());
        config.set(CheckpointingOptions.MAX_RETAINED_CHECKPOINTS, CHECKPOINTS_KEPT);
        // Every task has buffers for every other one.
        MemorySize network = MemorySize.ofMebiBytes(64 + (long) parallelism * parallelism / 2);
        config.set(TaskManagerOptions.NETWORK_MEMORY_MIN, network);
        config.set(TaskManagerOptions.NETWORK_MEMORY_MAX, network);
        cluster =
                new MiniCluster(new MiniClusterConfiguration.Builder()
                        .setConfiguration(config)
                        .setCommonBindAddress(HOST)
                        .setNumSlotsPerTaskManager(parallelism)
                        .build()) {
                    @Override
                    protected DispatcherResourceManagerComponentFactory
                            createDispatcherResourceManagerComponentFactory() {
                        return new DefaultDispatcherResourceManagerComponentFactory(
                                DefaultDispatcherRunnerFactory.createSessionRunner(SessionDispatcherFactory.INSTANCE),
                                StandaloneResourceManagerFactory.getInstance(),
                                NoRestApi.factory());
                    }

                    @Override
                    protected MetricRegistryImpl createMetricRegistry(Configuration settings, long maxMessageBytes) {
                        return new MetricRegistryImpl(
                                MetricRegistryConfiguration.fromConfiguration(settings, maxMessageBytes),
                                List.of(ReporterSetupBuilder.METRIC_SETUP_BUILDER.forReporter("fleetfix", metrics)));
                    }
                };
        try {
            cluster.start();
        } catch (Exception failure) {
            throw new IOException("cannot start Flink: " + failure.getMessage(), failure);
        }
    }

    /** The job as this cluster runs it. It is not restarted: on one machine a failure is not a passing one. */
    public JobGraph graph(JobOptions options) throws IOException {
        StreamExecutionEnvironment env = environment();
        FleetfixJob.define(env, options);
        return env.getStreamGraph().getJobGraph();
    }

    public StreamExecutionEnvironment environment() {
        Configuration config = new Configuration();
        config.set(CoreOptions.DEFAULT_PARALLELISM, parallelism);
        config.set(RestartStrategyOptions.RESTART_STRATEGY, "none");
        config.set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, location(folder.resolve("checkpoints")));
        return new StreamExecutionEnvironment(config);
    }

    /** A local path as Flink's settings take it. Flink does not decode a URI, and would turn a space into {@code %20}. */
    public static String location(Path path) {
        return new org.apache.flink.core.fs.Path(path.toUri()).toString();
    }

    /** Completes when the job ends. */
    public CompletableFuture<Void> submit(JobGraph job) {
        return cluster.submitJob(job)
                .thenCompose(submitted -> cluster.requestJobResult(job.getJobID()))
                .thenAccept(result -> {
                    try {
                        result.toJobExecutionResult(getClass().getClassLoader());
                    } catch (JobExecutionException | IOException | ClassNotFoundException failure) {
                        throw new IllegalStateException("the Flink job failed", failure);
                    }
                });
    }

    public JobMetrics metrics() {
        return metrics;
    }

    /** For what only Flink's own interface offers, such as savepoints. */
    public MiniCluster cluster() {
        return cluster;
    }

    @Override
    public void close() {
        cluster.closeAsync().join();
        if (scratch != null) {
            scratch.close();
        }
    }
}
