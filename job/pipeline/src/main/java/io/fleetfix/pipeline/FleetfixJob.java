package io.fleetfix.pipeline;

import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.kafka.OutputForm;
import io.fleetfix.pipeline.kafka.Sinks;
import io.fleetfix.pipeline.kafka.SourceStart;
import io.fleetfix.pipeline.kafka.Sources;
import io.fleetfix.pipeline.kafka.Ticks;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.kafka.WithoutState;
import io.fleetfix.pipeline.operator.CorrectionsOperator;
import io.fleetfix.pipeline.operator.FleetFunction;
import io.fleetfix.pipeline.operator.Intake;
import io.fleetfix.pipeline.operator.PeersOperator;
import io.fleetfix.pipeline.operator.SampleReports;
import io.fleetfix.pipeline.operator.SideOutputs;
import io.fleetfix.pipeline.operator.VehicleFunction;
import io.fleetfix.pipeline.state.AvroType;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Dispatch;
import io.fleetfix.pipeline.wire.Reject;
import io.fleetfix.pipeline.wire.SnapshotPiece;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.fleet.FleetMonitor;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.co.KeyedBroadcastProcessFunction;
import org.apache.flink.util.OutputTag;

/** The job's topology, the same for live data and for replays. */
public final class FleetfixJob {
    /** Fixed for good: keyed state is cut into this many groups. It divides evenly by most task counts. */
    private static final int MAX_PARALLELISM = 720;

    private static final Duration CHECKPOINT_EVERY = Duration.ofSeconds(10);

    private FleetfixJob() {}

    public static void main(String[] args) throws Exception {
        StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
        JobOptions options = JobOptions.parse(args);
        define(env, options);
        env.execute(options.topics().prefix());
    }

    /** Prepares the topics and adds the job to the environment. */
    public static void define(StreamExecutionEnvironment env, JobOptions options) throws IOException {
        String observations = options.topics().observations();
        define(
                env,
                options,
                new VehicleFunction(
                        options.settings(),
                        observations,
                        requireNonNull(new TopicAdmin(options.topics())
                                .prepare(options.plan())
                                .get(observations)),
                        options.endMs(),
                        options.snapshotEveryMs()));
    }

    /** The same job with another function for each vehicle, so that a benchmark can measure all that surrounds it. */
    public static void define(
            StreamExecutionEnvironment env,
            JobOptions options,
            KeyedBroadcastProcessFunction<String, Arrival, Dispatch, Solution> vehicles)
            throws IOException {
        configure(env, options.isBounded());
        Topics topics = options.topics();
        Settings settings = options.settings();
        Map<String, Integer> partitions = new TopicAdmin(topics).prepare(options.plan());
        int observationPartitions = requireNonNull(partitions.get(topics.observations()));
        int correctionPartitions = requireNonNull(partitions.get(topics.corrections()));
        if (options.plan().clock() == TopicPlan.Clock.BROKER) {
            Ticks.addTo(env, topics, observationPartitions, correctionPartitions);
        }
        SourceStart start = new SourceStart(
                options.withoutState() == WithoutState.SKIP,
                options.withoutState().refusal(topics),
                options.withoutState() == WithoutState.REPROCESS);
        SingleOutputStreamOperator<Arrival> observations =
                intake(env, options, topics.observations(), observationPartitions, "observations-intake", start);
        SingleOutputStreamOperator<Arrival> corrections =
                intake(env, options, topics.corrections(), 1, "corrections-intake", SourceStart.EARLIEST);

        SingleOutputStreamOperator<Dispatch> blocks = corrections
                .transform(
                        "order corrections",
                        new AvroType<>(Dispatch.class),
                        new CorrectionsOperator(
                                settings, topics.corrections(), options.endMs(), options.snapshotEveryMs()))
                .uid("corrections-stage")
                .setParallelism(1);
        SingleOutputStreamOperator<Solution> solutions = observations
                .keyBy(Arrival::key, Types.STRING)
                .connect(blocks.broadcast(VehicleFunction.BLOCKS, VehicleFunction.MARKER))
                .process(vehicles, new AvroType<>(Solution.class))
                .name("position vehicles")
                .uid("vehicles");
        DataStream<Alert> fleetAlerts = solutions
                .getSideOutput(SideOutputs.REPORTS)
                .transform("sample reports", new AvroType<>(FleetMonitor.Window.class), new SampleReports())
                .uid("sample-witnesses")
                .keyBy(part -> part.first().satellite().toString(), Types.STRING)
                .process(new FleetFunction(settings, options.endMs()), new AvroType<>(Alert.class))
                .name("monitor satellites")
                .uid("fleet");
        DataStream<Alert> peerAlerts = solutions
                .getSideOutput(SideOutputs.STRENGTHS)
                .transform("compare peers", new AvroType<>(Alert.class), new PeersOperator(options.endMs()))
                .uid("peers")
                .setParallelism(1);

        Sinks sinks = new Sinks(topics, options.delivery(), options.form());
        sinks.write(solutions, topics.solutions(), Solution::vehicle, false);
        sinks.write(
                merged(SideOutputs.ALERTS, solutions, blocks, observations, corrections)
                        .union(fleetAlerts, peerAlerts),
                topics.alerts(),
                Alert::subject,
                true);
        sinks.write(
                merged(SideOutputs.REJECTS, solutions, blocks, observations, corrections),
                topics.rejects(),
                Reject::key,
                true);
        if (options.snapshotEveryMs() > 0) {
            new Sinks(topics, options.delivery(), OutputForm.AVRO)
                    .write(
                            merged(SideOutputs.SNAPSHOTS, solutions, blocks),
                            topics.states(),
                            SnapshotPiece::vehicle,
                            true);
        }
    }

    private static <T> DataStream<T> merged(OutputTag<T> tag, SingleOutputStreamOperator<?>... operators) {
        return Stream.of(operators)
                .<DataStream<T>>map(operator -> operator.getSideOutput(tag))
                .reduce(DataStream::union)
                .orElseThrow();
    }

    private static SingleOutputStreamOperator<Arrival> intake(
            StreamExecutionEnvironment env,
            JobOptions options,
            String topic,
            int maxReaders,
            String uid,
            SourceStart start) {
        DataStream<Arrival> read = Sources.read(env, options.topics(), topic, maxReaders, options.isBounded(), start);
        return read.transform(
                        uid,
                        new AvroType<>(Arrival.class),
                        new Intake(topic, options.plan().clock() == TopicPlan.Clock.SENDER)
                                .operator(options.isBounded()))
                .uid(uid)
                .setParallelism(read.getParallelism());
    }

    private static void configure(StreamExecutionEnvironment env, boolean bounded) {
        Configuration config = new Configuration();
        config.set(PipelineOptions.GENERIC_TYPES, false);
        config.set(PipelineOptions.AUTO_GENERATE_UIDS, false);
        config.set(PipelineOptions.OBJECT_REUSE, true);
        config.set(PipelineOptions.MAX_PARALLELISM, MAX_PARALLELISM);
        config.set(PipelineOptions.AUTO_WATERMARK_INTERVAL, Duration.ofMillis(50));
        // The tasks' copies of the broadcast state agree only at an aligned barrier.
        config.set(CheckpointingOptions.ENABLE_UNALIGNED, false);
        if (env.getConfiguration()
                .getOptional(CheckpointingOptions.CHECKPOINTING_INTERVAL)
                .isEmpty()) {
            config.set(CheckpointingOptions.CHECKPOINTING_INTERVAL, CHECKPOINT_EVERY);
        }
        if (!bounded
                && env.getConfiguration()
                        .getOptional(ExecutionOptions.BUFFER_TIMEOUT)
                        .isEmpty()) {
            // By default a record would wait up to 100 ms for its network buffer to fill.
            config.set(ExecutionOptions.BUFFER_TIMEOUT, Duration.ZERO);
        }
        env.configure(config);
    }
}
