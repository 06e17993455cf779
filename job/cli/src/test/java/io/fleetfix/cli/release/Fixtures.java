package io.fleetfix.cli.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.cli.Fleetfix;
import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.state.AvroSnapshot;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.pipeline.wire.Received;
import io.fleetfix.pipeline.wire.Reject;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.regional.AtmosphereGrid;
import io.fleetfix.positioning.gnss.regional.GridField;
import io.fleetfix.positioning.gnss.regional.RegionalDelays;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.EmbeddedFlink;
import io.fleetfix.service.EmbeddedKafka;
import io.fleetfix.service.Scratch;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.export.Export;
import io.fleetfix.service.history.Recorder;
import io.fleetfix.service.ingest.VehicleSettingsStore;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.service.live.OwnJob;
import io.fleetfix.service.live.Parts;
import io.fleetfix.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.util.FileUtils;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Writes what this build promises and stores into the folder that it is given, for every later build to be held to. */
public final class Fixtures {

    /** It has no base, no history and no settings of a vehicle. */
    static final Path FIRST = Shared.ROOT.resolve("fixtures/0.1.0");

    static final String PREFIX = "released";
    static final List<Class<?>> INPUTS = List.of(
            Payload.Upload.class,
            Payload.Imu.class,
            Payload.Corrections.class,
            Payload.LogPiece.class,
            Payload.VehicleSettings.class);
    static final List<Class<?>> OF_SERVICE = List.of(Payload.CorrectedPiece.class, Payload.Forget.class);
    static final List<Class<?>> OUTPUTS = List.of(Solution.class, Alert.class, Reject.class);
    static final List<Class<?>> FILES_AND_STATE = Stream.concat(Stream.of(Received.class), AvroSnapshot.STORED.stream())
            .toList();

    /** By the savepoint the IMU is aligned, RTK has fixed, the base is being surveyed, and the fleet has found the faulty satellite. */
    static final int FIRST_S = 70;

    private static final int SAVED_S = 105;
    static final int LAST_S = 120;

    private static final Duration CENTURY = Duration.ofDays(36_500);

    private Fixtures() {}

    public static void main(String[] arguments) throws Exception {
        Path folder = Files.createDirectories(Path.of(arguments[0]));
        try (Scratch scratch = new Scratch("fleetfix-fixtures-")) {
            savepointAndRecords(folder, scratch.folder);
            dataFolder(folder, scratch.folder.resolve("data"));
            Files.write(folder.resolve("surface.txt"), Surface.of(solve(folder, scratch.folder.resolve("results"))));
        }
        Files.write(
                folder.resolve("schemas.jsonl"),
                Stream.of(INPUTS, OF_SERVICE, OUTPUTS, FILES_AND_STATE)
                        .flatMap(List::stream)
                        .map(type -> Codec.of(type).schema().toString())
                        .toList());
        Files.write(
                folder.resolve("fleetfix.conf"),
                Stream.concat(
                                Stream.concat(Settings.ALL.stream(), ServiceSettings.ALL.stream())
                                        .map(setting -> (setting.key() + " = " + setting.defaultText()).strip()),
                                Stream.of(
                                        "frame.base = -1.05 1.56 0.02",
                                        "imu.mounting_deg.van-1: 180 0 90  # upside down",
                                        "caster.a.url = ntrips://caster.example.org:443/SSR",
                                        "caster.a.user = fleet",
                                        "caster.a.password_file = a.password",
                                        "caster.a.trust = a.pem",
                                        "caster.b.url = ntrip://caster.example.org/BASE",
                                        "caster.b.password_env = B_PASSWORD",
                                        "caster.b.version = 1",
                                        "caster.b.position = 48.1,11.6,560"))
                        .toList());
    }

    static Path solve(Path fixtures, Path out) {
        Require.that(
                Fleetfix.commandLine()
                                .execute(
                                        "solve",
                                        "--obs",
                                        fixtures.resolve("export").toString(),
                                        "--explain",
                                        "--out",
                                        out.toString())
                        == 0,
                "solve failed");
        return out;
    }

    static boolean isFirst(Path release) {
        return release.equals(FIRST);
    }

    static Simulation fleet() {
        return new Simulation(2, 0, 1, 1).withImus(number -> number == 1);
    }

    static JobGraph job(EmbeddedFlink flink, Topics topics, Settings settings) throws IOException {
        return flink.graph(JobOptions.live(topics, settings, TopicPlan.archive(1), DeliveryGuarantee.EXACTLY_ONCE));
    }

    /** Stops the job, and gives the address of its savepoint. */
    public static String stop(EmbeddedFlink flink, JobGraph job, Path savepoints) throws Exception {
        // One branch can give output while another still starts, and Flink refuses a savepoint until all have.
        while (StreamSupport.stream(
                        flink.cluster()
                                .getExecutionGraph(job.getJobID())
                                .get()
                                .getAllExecutionVertices()
                                .spliterator(),
                        false)
                .anyMatch(task -> task.getExecutionState().compareTo(ExecutionState.RUNNING) < 0
                        || task.getExecutionState() == ExecutionState.INITIALIZING)) {
            Thread.sleep(50);
        }
        return flink.cluster()
                .stopWithSavepoint(
                        job.getJobID(), EmbeddedFlink.location(savepoints), false, SavepointFormatType.CANONICAL)
                .get();
    }

    private static void savepointAndRecords(Path folder, Path scratch) throws Exception {
        Simulation simulation = fleet().withBaseThatMissesTheFault();
        try (EmbeddedKafka kafka = new EmbeddedKafka();
                EmbeddedFlink flink = new EmbeddedFlink(2)) {
            Topics topics = new Topics(kafka.address(), PREFIX);
            JobGraph job = job(flink, topics, Settings.DEFAULT);
            flink.submit(job);
            try (KafkaProducer<byte[], byte[]> producer = topics.producer()) {
                for (int second = FIRST_S; second <= LAST_S; second++) {
                    List<Input> inputs = new ArrayList<>(simulation.at(second));
                    long nowMs = inputs.get(0).receivedAtMs();
                    if (second == FIRST_S + 1) {
                        inputs.add(new Input(Input.Topic.CORRECTIONS, "regional", nowMs, regionalDelays(nowMs)));
                        inputs.add(new Input(Input.Topic.OBSERVATIONS, "early", nowMs, earlyUpload()));
                        inputs.add(new Input(Input.Topic.OBSERVATIONS, "early", nowMs, unfinishedLog()));
                        inputs.add(new Input(
                                Input.Topic.OBSERVATIONS,
                                "car-2",
                                nowMs,
                                new Payload.VehicleSettings("carrier = off\n")));
                    }
                    inputs.forEach(input -> producer.send(new ProducerRecord<>(
                            topics.of(input.topic()),
                            0,
                            nowMs,
                            input.key().getBytes(UTF_8),
                            Payloads.encode(input.payload()))));
                    if (second == SAVED_S) {
                        // The last corrections are complete only up to their predecessors, so epochs wait in the state.
                        producer.flush();
                        Thread.sleep(15_000);
                        String saved = stop(flink, job, scratch);
                        zip(Path.of(new org.apache.flink.core.fs.Path(saved).toUri()), folder.resolve("savepoint.zip"));
                    }
                }
            }
            new Export(topics, Set.of(), 0, Long.MAX_VALUE).writeTo(folder.resolve("export"));
            Path records = Files.createDirectories(folder.resolve("records"));
            keepRecord(
                    topics,
                    topics.solutions(),
                    Solution.class,
                    one -> one.headingDeg() >= 0 && !one.signals().isEmpty() && one.carrier() == Carrier.FIXED,
                    records);
            keepRecord(
                    topics,
                    topics.alerts(),
                    Alert.class,
                    one -> !one.satellites().isEmpty(),
                    records);
            keepRecord(topics, topics.rejects(), Reject.class, any -> true, records);
            keepRecord(topics, topics.corrections(), Payload.Corrections.class, any -> true, records);
            keepRecord(
                    topics,
                    topics.observations(),
                    Payload.Imu.class,
                    one -> one.samples().size() < 100,
                    records);
            keepRecord(topics, topics.observations(), Payload.Upload.class, any -> true, records);
            keepRecord(topics, topics.observations(), Payload.LogPiece.class, any -> true, records);
            keepRecord(topics, topics.observations(), Payload.VehicleSettings.class, any -> true, records);
        }
    }

    /** Nothing uses them, for want of a grid, but they are still in the state at the savepoint. */
    private static Payload regionalDelays(long nowMs) {
        float[] none = {};
        RegionalDelays.ZenithField zenith = new RegionalDelays.ZenithField(
                new GridField(new float[] {2.3f}, none), new GridField(new float[] {0.2f}, none), 0.01);
        RegionalDelays.SlantField slant = new RegionalDelays.SlantField(
                Satellite.parse("G05"), new GridField(none, new float[] {1.5f, 1.6f}), 0.02);
        return new Payload.Corrections(List.of(
                new RegionalDelays(7, AtmosphereGrid.FROM_FILE, GpsTime.ofUnixMs(nowMs), zenith, List.of(slant))));
    }

    /** One record as it lay on its topic, and its values. */
    private static <T> void keepRecord(Topics topics, String topic, Class<T> type, Predicate<T> wanted, Path folder)
            throws IOException {
        Codec<T> codec = Codec.of(type);
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            consumer.assign(Topics.partitions(consumer, topic));
            for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofSeconds(20))) {
                if (codec.recognises(record.value()) && wanted.test(codec.fromSingleObject(record.value()))) {
                    Files.write(folder.resolve(type.getSimpleName() + ".bin"), record.value());
                    return;
                }
            }
        }
        throw new IOException(topic + " has no such " + type.getSimpleName());
    }

    /** Its topics are kept for a century, so that retention leaves the fixture whole. */
    private static void dataFolder(Path folder, Path path) throws Exception {
        DataFolder data = new DataFolder(path);
        try (EmbeddedKafka kafka =
                new EmbeddedKafka(path.resolve("kafka"), Map.of("controlled.shutdown.enable", "true"))) {
            new TopicAdmin(new Topics(kafka.address(), "fleetfix"))
                    .prepare(new TopicPlan(2, CENTURY, TopicPlan.Clock.BROKER));
        }
        Files.write(
                folder.resolve("car-1.token"),
                data.tokens().issue(List.of(new Tokens.Holder(Tokens.Role.VEHICLE, "car-1"))));
        try (Parts parts = new Parts()) {
            Topics topics = OwnJob.start(data, Settings.DEFAULT, 2, parts).topics();
            KafkaProducer<byte[], byte[]> producer = parts.add(topics.producer());
            new VehicleSettingsStore(topics).replace(Map.of("car-2", Map.of("carrier", "off")));
            Simulation simulation =
                    new Simulation(2, 0, 1, 1, GpsTime.ofUnixMs(System.currentTimeMillis() / 1000 * 1000));
            for (int second = 0; second < 10; second++) {
                simulation
                        .at(second)
                        .forEach(input -> producer.send(new ProducerRecord<>(
                                topics.of(input.topic()),
                                input.key().getBytes(UTF_8),
                                Payloads.encode(input.payload()))));
                Thread.sleep(1000);
            }
            Thread.sleep(15_000);
            try (Recorder recorder = new Recorder(topics, data.history(), CENTURY, false, System.err::println)) {
                recorder.catchUp(Duration.ofMinutes(1));
            }
        }
        FileUtils.deleteDirectory(path.resolve("work").toFile());
        zip(path, folder.resolve("data.zip"));
    }

    private static void zip(Path folder, Path file) throws IOException {
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(file));
                Stream<Path> inside = Files.walk(folder)) {
            for (Path one : inside.filter(Files::isRegularFile).sorted().toList()) {
                out.putNextEntry(new ZipEntry(folder.relativize(one).toString()));
                Files.copy(one, out);
            }
        }
    }

    /** It ends after the first bytes of a UBX frame, so the savepoint holds an open backlog. */
    private static Payload unfinishedLog() {
        return new Payload.LogPiece("upload-1", new byte[] {(byte) 0xB5, 0x62}, false);
    }

    /** Its time is in the future, so it gives a reject too. */
    private static Payload earlyUpload() {
        return new Payload.Upload(
                new Epoch(
                        GpsTime.ofWeek(6200, 0),
                        List.of(new Observation(
                                Satellite.parse("G02"), "1C", 2.2e7, Double.NaN, -1200.5, 44, 3, false))),
                List.of(Klobuchar.TYPICAL));
    }
}
