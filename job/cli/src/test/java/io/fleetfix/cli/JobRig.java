package io.fleetfix.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.cli.release.Fixtures;
import io.fleetfix.pipeline.FleetfixJob;
import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.Ticks;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.EmbeddedFlink;
import io.fleetfix.service.OutputReader;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The unbounded job on topics of its own, which a test stops and restores. The test can play the broker's clock. */
final class JobRig implements Closeable {
    static final int PARTITIONS = 2;

    final Topics topics;
    final Outcome seen = new Outcome();
    JobOptions options;
    SavepointRestoreSettings from = SavepointRestoreSettings.none();
    Duration checkpointEvery = Duration.ofSeconds(1);

    private final Path savepoints;
    private final OutputReader output;

    private EmbeddedFlink flink;
    private JobGraph job;
    private CompletableFuture<Void> running;

    JobRig(String broker, Settings settings, DeliveryGuarantee delivery, Path savepoints) throws IOException {
        this(broker, settings, TopicPlan.archive(PARTITIONS), delivery, savepoints);
    }

    JobRig(String broker, Settings settings, TopicPlan plan, DeliveryGuarantee delivery, Path savepoints)
            throws IOException {
        this.savepoints = savepoints;
        topics = new Topics(broker, "rig-" + UUID.randomUUID());
        options = JobOptions.live(topics, settings, plan, delivery);
        new TopicAdmin(topics).prepare(options.plan());
        output = new OutputReader(topics);
    }

    /** From the last savepoint, if there is one. */
    CompletableFuture<Void> start(int tasks) throws IOException {
        flink = new EmbeddedFlink(tasks);
        StreamExecutionEnvironment env = flink.environment();
        env.configure(new Configuration().set(CheckpointingOptions.CHECKPOINTING_INTERVAL, checkpointEvery));
        FleetfixJob.define(env, options);
        job = env.getStreamGraph().getJobGraph();
        job.setSavepointRestoreSettings(from);
        running = flink.submit(job);
        return running;
    }

    void stop() throws Exception {
        from = SavepointRestoreSettings.forPath(Fixtures.stop(flink, job, savepoints));
        kill();
    }

    /** As {@code flink stop --drain} does. */
    void drain() throws Exception {
        from = SavepointRestoreSettings.forPath(flink.cluster()
                .stopWithSavepoint(
                        job.getJobID(), EmbeddedFlink.location(savepoints), true, SavepointFormatType.CANONICAL)
                .get());
        kill();
    }

    /** A savepoint that commits nothing, and then a kill: the job dies between a checkpoint and its commit. */
    void crashBeforeCommitting() throws Exception {
        from = SavepointRestoreSettings.forPath(flink.cluster()
                .triggerSavepoint(
                        job.getJobID(), EmbeddedFlink.location(savepoints), false, SavepointFormatType.CANONICAL)
                .get());
        kill();
    }

    void kill() {
        flink.close();
        flink = null;
    }

    /** With ticks at the time of the last one, so that all can be solved. */
    void send(List<Input> inputs) {
        try (KafkaProducer<byte[], byte[]> producer = topics.producer()) {
            for (Input input : inputs) {
                producer.send(new ProducerRecord<>(
                        topics.of(input.topic()),
                        null,
                        input.receivedAtMs(),
                        input.key().getBytes(UTF_8),
                        Payloads.encode(input.payload())));
            }
            long lastMs = inputs.get(inputs.size() - 1).receivedAtMs();
            producer.send(Ticks.tick(topics.corrections(), 0, lastMs));
            IntStream.range(0, PARTITIONS)
                    .forEach(partition -> producer.send(Ticks.tick(topics.observations(), partition, lastMs)));
        }
    }

    void await(BooleanSupplier done) {
        while (!done.getAsBoolean()) {
            poll();
        }
        output.drain(seen);
    }

    /** It throws if the job has failed. */
    void poll() {
        running.getNow(null);
        output.poll(seen);
    }

    void awaitSolutions(int count) {
        await(() -> seen.solutions.size() >= count);
    }

    void awaitUncommitted(int solutions) {
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer(false)) {
            consumer.assign(Topics.partitions(consumer, topics.solutions()));
            for (int count = 0;
                    count < solutions;
                    count += consumer.poll(Duration.ofMillis(100)).count()) {
                running.getNow(null);
            }
        }
    }

    /** A simulation's inputs in these seconds. Ask for them in order. */
    static List<Input> seconds(Simulation simulation, int from, int until) {
        return IntStream.range(from, until)
                .boxed()
                .flatMap(second -> simulation.at(second).stream())
                .toList();
    }

    /** The bytes among these inputs, as a receiver would have logged them. */
    static byte[] log(List<Input> inputs) {
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        inputs.forEach(
                input -> log.writeBytes(input.payload() instanceof Payload.Bytes frame ? frame.bytes() : new byte[0]));
        return log.toByteArray();
    }

    static Map<String, List<Solution>> byVehicle(Outcome outcome) {
        return outcome.solutions.stream().collect(Collectors.groupingBy(Solution::vehicle));
    }

    @Override
    public void close() {
        if (flink != null) {
            kill();
        }
        output.close();
    }
}
