package io.fleetfix.cli.release;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.analysis.report.Score;
import io.fleetfix.analysis.simulation.Simulation;
import io.fleetfix.archive.write.Text;
import io.fleetfix.cli.Outcome;
import io.fleetfix.pipeline.kafka.Ticks;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.pipeline.wire.Received;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.ImuSettings;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.EmbeddedFlink;
import io.fleetfix.service.EmbeddedKafka;
import io.fleetfix.service.OutputReader;
import io.fleetfix.service.config.Caster;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.export.ExportArchive;
import io.fleetfix.service.export.ExportFile;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.service.live.OwnJob;
import io.fleetfix.service.live.Parts;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;
import org.apache.commons.compress.archivers.examples.Expander;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** This build against each release in {@code fixtures/}. A failure here is mended in the code, never in a fixture. */
@ParameterizedClass
@MethodSource("releases")
@Timeout(240)
class CompatibilityTest {

    @Parameter
    Path release;

    @TempDir
    Path folder;

    static Stream<Path> releases() {
        return Stream.of(Shared.ROOT.resolve("fixtures").toFile().listFiles(File::isDirectory))
                .map(File::toPath);
    }

    @Test
    void flagsKeysRoutesColumnsAndTheJavaApiAreAllStillThere() throws IOException {
        List<String> promised = Files.readAllLines(release.resolve("surface.txt"));
        Set<String> today = Surface.of(Fixtures.solve(release, folder));

        assertThat(promised)
                .as("promised, and gone")
                .filteredOn(line -> !line.startsWith(Surface.DEMAND) && !today.contains(line))
                .isEmpty();
        assertThat(today)
                .as("newly asked of existing callers")
                .filteredOn(line ->
                        line.startsWith(Surface.DEMAND) && !promised.contains(line) && isOfSomethingOld(line, promised))
                .isEmpty();
    }

    @Test
    void everySchemaReadsWhatItsPredecessorWrote() throws IOException {
        for (Class<?> type : Stream.of(Fixtures.INPUTS, Fixtures.OUTPUTS, Fixtures.FILES_AND_STATE)
                .flatMap(List::stream)
                .toList()) {
            Schema old = released(type);
            assertThat(SchemaCompatibility.checkReaderWriterCompatibility(
                                    Codec.of(type).schema(), old)
                            .getResult()
                            .getIncompatibilities())
                    .as(old.getName())
                    .isEmpty();
            if (!Fixtures.FILES_AND_STATE.contains(type)) {
                assertThat(Codec.of(type)
                                .recognises(ByteBuffer.allocate(10)
                                        .order(ByteOrder.LITTLE_ENDIAN)
                                        .put(new byte[] {(byte) 0xC3, 1})
                                        .putLong(SchemaNormalization.parsingFingerprint64(old))
                                        .array()))
                        .as("%s is today's, or in schemas/history", old.getName())
                        .isTrue();
            }
        }
    }

    @Test
    void aConsumerWithTheOldSchemaStillReadsTheOutput() throws IOException {
        for (Class<?> type : Fixtures.OUTPUTS) {
            assertThat(layout(Codec.of(type).schema()))
                    .startsWith(layout(released(type)).toArray(String[]::new));
        }
    }

    @Test
    void aRecordOfEveryTopicKeepsItsValues() throws IOException {
        for (Class<?> type : Stream.concat(Fixtures.INPUTS.stream(), Fixtures.OUTPUTS.stream())
                .toList()) {
            byte[] bytes = Files.readAllBytes(release.resolve("records/" + type.getSimpleName() + ".bin"));
            Object byAvro = new GenericDatumReader<>(released(type))
                    .read(null, DecoderFactory.get().binaryDecoder(bytes, 10, bytes.length - 10, null));

            assertThat(reread(Codec.of(type), bytes, released(type))).hasToString(byAvro.toString());
        }
    }

    @Test
    void releasedOutputGainsItsTimeInUtcAndAnId() throws IOException {
        Solution solution =
                Codec.of(Solution.class).fromSingleObject(Files.readAllBytes(release.resolve("records/Solution.bin")));
        Alert alert = Codec.of(Alert.class).fromSingleObject(Files.readAllBytes(release.resolve("records/Alert.bin")));

        JsonNode json = new ObjectMapper().readTree(Codec.of(Solution.class).toJson(solution));
        assertThat(Instant.parse(json.get("time_utc").asText())).isEqualTo(solution.time());
        assertThat(json.get("carrier").asText()).isEqualTo("none");
        assertThat(alert.id()).isEqualTo(alert.raisedAt(alert.gpsNs()).id());
    }

    @Test
    void theConfigurationIsRead() throws IOException {
        String text = Files.readString(release.resolve("fleetfix.conf"));
        Settings settings = Settings.parse(text);

        assertThat(settings.frames().get("base").translationM()).isEqualTo(new Vector3(-1.05, 1.56, 0.02));
        assertThat(new ImuSettings(settings.values()).of("van-1").mounting().z().z())
                .isCloseTo(-1, within(1e-9));
        assertThat(ServiceSettings.parse(text).casters())
                .extracting(Caster::address)
                .containsExactly("caster.example.org:443/SSR", "caster.example.org:2101/BASE");
    }

    @Test
    void theJobGoesOnFromTheSavepointAsIfItHadNeverStopped() throws Exception {
        Seen undisturbed = new Seen();
        // The release had no carrier-phase filter, so only the code filter can go on from its state.
        Settings codeAlone = Settings.DEFAULT.with("carrier", "off");
        LocalRun run = new LocalRun(codeAlone, undisturbed);
        try (ExportArchive export = new ExportArchive(ExportArchive.within(release.resolve("export")))) {
            export.forEachRemaining(run::accept);
        }
        Seen restored = new Seen();
        try (EmbeddedKafka kafka = new EmbeddedKafka();
                EmbeddedFlink flink = new EmbeddedFlink(3)) {
            Topics topics = new Topics(kafka.address(), Fixtures.PREFIX);
            JobGraph job = Fixtures.job(flink, topics, codeAlone);
            refill(topics, List.of());
            job.setSavepointRestoreSettings(
                    SavepointRestoreSettings.forPath(EmbeddedFlink.location(unzip("savepoint.zip"))));
            long lastGpsNs =
                    undisturbed.solutions.get(undisturbed.solutions.size() - 1).gpsNs();
            restored.read(
                    topics,
                    flink.submit(job),
                    () -> restored.solutions.stream()
                                    .filter(one -> abs(one.gpsNs() - lastGpsNs) < NS_PER_S / 2)
                                    .count()
                            == 2);
        }

        for (String vehicle : List.of("car-1", "car-2")) {
            List<Solution> after = restored.track(vehicle);
            List<Solution> whole = undisturbed.track(vehicle);
            assertThat(after)
                    .hasSizeBetween(15, 20)
                    .zipSatisfy(whole.subList(whole.size() - after.size(), whole.size()), (actual, expected) -> {
                        // The past was filtered by the release, which a later build may have improved on.
                        assertThat(actual.gpsNs()).isEqualTo(expected.gpsNs());
                        assertThat(actual.mode()).isEqualTo(Mode.PPP);
                        assertThat(Score.Miss.of(
                                                0,
                                                actual,
                                                Geodetic.ofDegrees(expected.latDeg(), expected.lonDeg(), 0)
                                                        .ecefM())
                                        .horizontalM())
                                .isLessThan(0.1);
                        assertThat(actual.headingDeg() >= 0).isEqualTo(vehicle.equals("car-1"));
                    });
        }
        assertThat(undisturbed.raised()).contains(AlertKind.SATELLITE_FAULT, AlertKind.FLEET_SATELLITE_FAULT);
        assertThat(restored.raised()).doesNotContain(AlertKind.SATELLITE_FAULT, AlertKind.FLEET_SATELLITE_FAULT);
    }

    /** The release's fleet drives on, and a base station starts. */
    @Test
    void theSavepointGoesOnIntoFixedSolutions() throws Exception {
        Simulation simulation = Fixtures.simulation().withBase();
        IntStream.rangeClosed(Fixtures.FIRST_S, Fixtures.LAST_S).forEach(simulation::at);
        int endS = Fixtures.LAST_S + 60;
        List<Input> more = IntStream.rangeClosed(Fixtures.LAST_S + 1, endS)
                .boxed()
                .flatMap(second -> simulation.at(second).stream())
                .toList();
        long endGpsNs = Simulation.START_GPS_NS + endS * NS_PER_S;
        Seen restored = new Seen();
        try (EmbeddedKafka kafka = new EmbeddedKafka();
                EmbeddedFlink flink = new EmbeddedFlink(1)) {
            Topics topics = new Topics(kafka.address(), Fixtures.PREFIX);
            JobGraph job = Fixtures.job(flink, topics, Settings.DEFAULT);
            refill(topics, more);
            job.setSavepointRestoreSettings(
                    SavepointRestoreSettings.forPath(EmbeddedFlink.location(unzip("savepoint.zip"))));
            restored.read(
                    topics,
                    flink.submit(job),
                    () -> restored.solutions.stream()
                                    .filter(one -> abs(one.gpsNs() - endGpsNs) < NS_PER_S / 2)
                                    .count()
                            == 2);
        }

        for (String vehicle : List.of("car-1", "car-2")) {
            assertThat(restored.track(vehicle))
                    .filteredOn(one -> one.carrier() == Carrier.FIXED)
                    .hasSizeGreaterThan(25)
                    .allMatch(one -> Score.Miss.of(0, one, simulation.truthEcefM(vehicle, one.gpsNs()))
                                    .horizontalM()
                            < 0.1);
        }
    }

    @Test
    void theDataFolderOpensWithItsTokensItsOutputAndItsState() throws Exception {
        DataFolder data = new DataFolder(unzip("data.zip"));
        Seen seen = new Seen();
        try (Parts parts = new Parts()) {
            OwnJob job = OwnJob.start(data, Settings.DEFAULT, 1, parts);
            // Only the state can tell the job that these two have fallen silent.
            seen.read(
                    job.topics(),
                    job.ended(),
                    () -> Collections.frequency(seen.raised(), AlertKind.VEHICLE_SILENT) == 2);
        }

        assertThat(data.tokens()
                        .holder(Files.readString(release.resolve("car-1.token")).strip()))
                .hasToString("vehicle car-1");
        assertThat(seen.solutions).hasSize(20).doesNotHaveDuplicates().anyMatch(one -> one.mode() == Mode.PPP);
    }

    /** A new command, route or interface may ask for what it likes. */
    private static boolean isOfSomethingOld(String demand, List<String> promised) {
        Matcher subject = Pattern.compile("(command \\S+ |route \\S+ )|([\\w.$]+)\\.\\w+\\(")
                .matcher(demand);
        assertThat(subject.find()).as(demand).isTrue();
        return promised.stream()
                .anyMatch(line ->
                        subject.group(1) != null ? line.startsWith(subject.group(1)) : line.endsWith(subject.group(2)));
    }

    private Schema released(Class<?> type) throws IOException {
        return Files.readAllLines(release.resolve("schemas.jsonl")).stream()
                .map(line -> new Schema.Parser().parse(line))
                .filter(schema -> schema.getName().equals(type.getSimpleName()))
                .findFirst()
                .orElse(Codec.of(type).schema());
    }

    private static List<String> layout(Schema schema) {
        return schema.getFields().stream()
                .map(field -> field.name() + " " + SchemaNormalization.toParsingForm(field.schema()))
                .toList();
    }

    /** Read and written by this build, then read with the released schema. */
    private static <T> Object reread(Codec<T> codec, byte[] bytes, Schema released) throws IOException {
        return new GenericDatumReader<>(codec.schema(), released)
                .read(null, DecoderFactory.get().binaryDecoder(codec.toBare(codec.fromSingleObject(bytes)), null));
    }

    private Path unzip(String name) throws IOException {
        new Expander().expand(release.resolve(name), folder);
        return folder;
    }

    /** The inputs at the offsets that the savepoint knows, then some more, and a tick behind them. */
    private void refill(Topics topics, List<Input> more) {
        try (KafkaProducer<byte[], byte[]> producer = topics.producer()) {
            for (Input.Topic topic : Input.Topic.values()) {
                long lastMs = 0;
                try (ExportFile file = new ExportFile(release.resolve("export/" + Text.word(topic) + ".avro"))) {
                    for (Received one; (one = file.get()) != null; lastMs = one.receivedAtMs()) {
                        producer.send(new ProducerRecord<>(
                                topics.of(topic),
                                0,
                                one.receivedAtMs(),
                                one.key().getBytes(UTF_8),
                                one.value()));
                    }
                }
                for (Input one :
                        more.stream().filter(input -> input.topic() == topic).toList()) {
                    lastMs = one.receivedAtMs();
                    producer.send(new ProducerRecord<>(
                            topics.of(topic), 0, lastMs, one.key().getBytes(UTF_8), Payloads.encode(one.payload())));
                }
                producer.send(Ticks.tick(topics.of(topic), 0, lastMs + 5000));
            }
        }
    }

    private static final class Seen extends Outcome {

        void read(Topics topics, CompletableFuture<Void> job, BooleanSupplier done) {
            try (OutputReader output = new OutputReader(topics)) {
                while (!done.getAsBoolean()) {
                    job.getNow(null);
                    output.poll(this);
                }
                output.drain(this);
            }
        }

        List<Solution> track(String vehicle) {
            return solutions.stream()
                    .filter(one -> one.vehicle().equals(vehicle))
                    .toList();
        }

        List<AlertKind> raised() {
            return alerts.stream()
                    .filter(alert -> alert.state() == Alert.State.RAISED)
                    .map(Alert::kind)
                    .toList();
        }

        @Override
        public void reject(String key, String reason) {
            assertThat(key).as(reason).isEqualTo("early");
        }
    }
}
