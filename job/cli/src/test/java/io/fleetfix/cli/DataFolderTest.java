package io.fleetfix.cli;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.net.httpserver.HttpServer;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.Outputs;
import io.fleetfix.pipeline.kafka.Registry;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.kafka.WithoutState;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.EmbeddedKafka;
import io.fleetfix.service.OutputReader;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.service.live.OwnBroker;
import io.fleetfix.service.live.OwnJob;
import io.fleetfix.service.live.Parts;
import io.fleetfix.service.support.TopicReading;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.examples.Expander;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What operators do to a service's folder, and what they ask of one that is stopped. */
@Timeout(400)
class DataFolderTest {
    private static final Settings SETTINGS = Settings.parse("join.lag_s = 0\nstate_every_s = 1");

    @TempDir
    Path folder;

    private final long startMs = (System.currentTimeMillis() / 1000 - 200) * 1000;
    private final Simulation simulation = new Simulation(2, 0, 1, 1, GpsTime.ofUnixMs(startMs));
    private final List<String> log = new ArrayList<>();
    private Path data;
    private Registry registry;
    private int nextSecond;

    @BeforeEach
    void choosePlace() {
        data = folder.resolve("my fleet");
    }

    @Test
    void aLostCheckpointNeverDoublesAPosition() throws Exception {
        run(WithoutState.REFUSE, topics -> drive(topics, 10));
        FileUtils.copyDirectory(
                data.resolve("checkpoints").toFile(), folder.resolve("older").toFile());
        // Where the first release left the checkpoints of a folder with a space in its name.
        Files.move(
                data.resolve("checkpoints"),
                Files.createDirectory(folder.resolve("my%20fleet")).resolve("checkpoints"));
        run(WithoutState.REFUSE, topics -> drive(topics, 10));
        Path newest = checkpointFiles().get(0);
        // However many checkpoints the second run took, all its output is to lie after the newest intact one.
        for (Path file : checkpointFiles()) {
            Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 100));
        }
        FileUtils.copyDirectory(
                folder.resolve("older").toFile(), data.resolve("checkpoints").toFile());

        run(WithoutState.REFUSE, topics -> drive(topics, 10));
        assertThat(log).singleElement().asString().contains(newest + " is cut short", "going on from");
        assertThat(published()).hasSize(60).doesNotHaveDuplicates();

        FileUtils.deleteDirectory(data.resolve("checkpoints").toFile());
        assertThatThrownBy(() -> run(WithoutState.REFUSE, topics -> {}))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("checkpoints", "--without-state skip");
        // The output's form changes on the way, which our own readers must not mind.
        try (LoopbackRegistry server = new LoopbackRegistry(HttpServer.create(), "Bearer token")) {
            registry = Registry.of("http://" + server.address(), "bearer.auth.token=token");
            run(WithoutState.SKIP, topics -> drive(topics, 10));
            assertThat(server.subjects).contains("fleetfix.solutions-value", "fleetfix.alerts-value");
        }
        assertThat(published()).hasSize(80).doesNotHaveDuplicates();
    }

    /** The broker's own log of transactions is not cut, so it takes the last ones for committed. */
    @Test
    void whatALossOfPowerCutFromTheTopicsIsNamedAndIsSolvedWhenItIsSentAgain() throws Exception {
        PowerCut cut = new PowerCut(data.resolve("kafka"));
        Payload.LogPiece whole = new Payload.LogPiece(
                "log",
                JobRig.log(JobRig.seconds(new Simulation(2, 0, 1, 1, GpsTime.ofUnixMs(startMs)), 0, 20).stream()
                        .filter(one -> one.key().equals("car-1"))
                        .toList()),
                true);
        run(WithoutState.REFUSE, topics -> {
            eventually(() -> assertThat(checkpointFiles()).isNotEmpty());
            drive(topics, 10);
            cut.mark();
            drive(topics, 10);
        });
        cut.loseWhatCameSince();

        Outcome outcome = new Outcome();
        run(WithoutState.REFUSE, topics -> {
            try (KafkaProducer<byte[], byte[]> producer = topics.producer();
                    OutputReader output = new OutputReader(topics)) {
                producer.send(
                        new ProducerRecord<>(topics.observations(), "car-1".getBytes(UTF_8), Payloads.encode(whole)));
                while (outcome.solutions.size() < 30
                        || outcome.alerts(AlertKind.INPUT_LOST).isEmpty()) {
                    output.poll(outcome);
                }
                output.drain(outcome);
            }
        });

        assertThat(log).singleElement().asString().contains("loss of power", "going on from");
        assertThat(outcome.solutions)
                .extracting(one -> one.vehicle() + one.gpsNs())
                .hasSize(30)
                .doesNotHaveDuplicates();
        assertThat(outcome.solutions).filteredOn(Solution::late).hasSize(10);
    }

    @Test
    void aStoppedFolderGivesItsHistoryAndAnExactExportOfAVehicleThatOutlastedRetention() throws Exception {
        run(WithoutState.REFUSE, topics -> {
            drive(topics, 30);
            removeAllObservations(topics);
            // Only a state that the job publishes after this is followed by whole input.
            Thread.sleep(1100);
            drive(topics, 40);
        });
        Object[] span = {"--vehicle", "car-2", "--from", startMs + 50_000, "--to", startMs + 59_000};
        Path config = Files.writeString(folder.resolve("fleetfix.conf"), "join.lag_s = 0");

        assertThat(Cli.run(List.of("history", "--data", data.toString(), "--out", folder + "/past"), span)
                        .succeeded()
                        .out())
                .startsWith("10 solutions of 1 vehicle");
        Cli.run("availability", "--data", data, "--out", folder).succeeded();
        Cli.run("availability", "--data", data, "--to", "2020-01-01", "--out", folder)
                .refused("no driving");
        assertThat(Cli.run(List.of("export", "--data", data.toString(), "--out", folder + "/incident"), span)
                        .succeeded()
                        .err())
                .isEmpty();

        assertThat(folder.resolve("incident/published/solutions.csv"))
                .hasSameTextualContentAs(folder.resolve("past/solutions.csv"));
        assertThat(solve("--config", config)).startsWith("10 of 10 published rows are equal");
        assertThat(solve("--config", config, "--estimator", "kf"))
                .startsWith("0 of 10")
                .contains("NOT what the live job computed");
        assertThat(Cli.run("export", "--data", data, "--to", startMs + 40_000, "--out", folder.resolve("incident"))
                        .succeeded()
                        .err())
                .contains("car-1: retention has removed the start");
        assertThat(solve("--config", config)).startsWith("22 of 82");
    }

    @Test
    void aFolderOfTheFirstReleaseGainsItsHistoryAndTakesVehicleSettings() throws IOException {
        new Expander().expand(Shared.ROOT.resolve("fixtures/0.1.0/data.zip"), folder);

        assertThat(Cli.run("history", "--data", folder, "--out", folder.resolve("past"))
                        .succeeded()
                        .out())
                .startsWith("20 solutions of 2 vehicle");
        assertThat(Cli.rows(folder.resolve("past/solutions.csv")))
                .anyMatch(row -> row.get("mode").equals("ppp"));

        try (Parts parts = new Parts()) {
            Topics topics = OwnBroker.reach(DataFolder.existing(folder), parts);
            new TopicAdmin(topics).prepare(TopicPlan.live(1));
            Path login = Files.write(
                    folder.resolve("client.properties"),
                    topics.settings().values().entrySet().stream()
                            .map(Object::toString)
                            .toList());
            List<String> vehicle =
                    List.of("vehicle", "--kafka", topics.bootstrapServers(), "--kafka-config", login.toString());
            assertThat(Cli.run(vehicle, "set", "car-1", "carrier=off", "integrity.risk = 1e-4")
                            .succeeded()
                            .err())
                    .isEmpty();
            assertThat(Cli.run(vehicle, "set", "cra-1", "carrier=off")
                            .succeeded()
                            .err())
                    .contains("no vehicle named cra-1");
            Cli.run(vehicle, "unset", "cra-1").succeeded();
            Cli.run(vehicle, "unset", "car-1", "integrity.risk").succeeded();
            Cli.run(vehicle, "unset", "car-1", "integrity.risk").refused("integrity.risk", "not set");
            Cli.run(vehicle, "set", "car-1", "carrier=maybe").refused("carrier=maybe", "auto");
            Cli.run(vehicle, "set", "car-1", "estimator=kf").refused("whole fleet");
        }
        assertThat(Cli.run("vehicle", "set", "--data", folder, "car-9", "carrier=off")
                        .succeeded()
                        .err())
                .contains("no vehicle named car-9");
        assertThat(Cli.run("vehicle", "list", "--data", folder)
                        .succeeded()
                        .out()
                        .lines())
                .containsExactly("car-1 carrier = off", "car-9 carrier = off");
    }

    /** Release 0.1.0 wrote the folder. It was killed just after committing 20 epochs, so its checkpoint names their transaction. */
    @Test
    void aFolderThatWasStoppedForWeeksRestoresAndSaysWhatRetentionTook() throws Exception {
        new Expander()
                .expand(Shared.ROOT.resolve("job/cli/src/test/resources/killed-while-publishing-0.1.0.zip"), data);
        Map<String, String> forgetful = Map.of(
                "transactional.id.expiration.ms",
                "1",
                "transaction.remove.expired.transaction.cleanup.interval.ms",
                "200",
                "controlled.shutdown.enable",
                "true");
        try (EmbeddedKafka kafka = new EmbeddedKafka(data.resolve("kafka"), forgetful);
                Admin admin = new TopicAdmin(new Topics(kafka.address(), "fleetfix")).admin();
                KafkaProducer<byte[], byte[]> producer = new Topics(kafka.address(), "fleetfix").producer()) {
            long unread = producer.send(
                            new ProducerRecord<>("fleetfix.observations", 0, "car-1".getBytes(UTF_8), new byte[9]))
                    .get()
                    .offset();
            admin.deleteRecords(Map.of(
                            new TopicPartition("fleetfix.observations", 0), RecordsToDelete.beforeOffset(unread + 1)))
                    .all()
                    .get();
            eventually(() -> assertThat(admin.listTransactions().all().get()).isEmpty());
        }

        Outcome outcome = new Outcome();
        run(WithoutState.REFUSE, topics -> {
            try (OutputReader output = new OutputReader(topics)) {
                while (outcome.alerts.stream().noneMatch(alert -> alert.kind() == AlertKind.INPUT_LOST)) {
                    output.poll(outcome);
                }
                output.drain(outcome);
            }
        });
        assertThat(outcome.solutions).extracting(Solution::gpsNs).hasSize(20).doesNotHaveDuplicates();
    }

    @Test
    void mistakesAreNamed() {
        Cli.run("history", "--data", data, "--out", folder).refused("no such folder");
        Cli.run("history", "--data", folder, "--out", folder).refused("not the data folder");
        Cli.run("history", "--from", "2026-03-02", "--to", "2026-03-01", "--out", folder)
                .refused("--to", "before");
        Cli.run("serve", "--data", data, "--kafka", "127.0.0.1:1", "--output", "json")
                .refused("--output", "--kafka");
        Cli.run("serve", "--data", data, "--retention-hours", 0).refused("--retention-hours");
        Cli.run("serve", "--data", data, "--registry", "localhost:8081").refused("--registry", "http://");
        Cli.run("serve", "--data", data, "--registry", "http://127.0.0.1:1", "--output", "json")
                .refused("--registry", "json");
        Cli.run("serve", "--data", data, "--registry-config", "file").refused("needs --registry");
        assertThat(data).doesNotExist();
    }

    @Test
    void aFullDiskIsNamed() throws IOException {
        Path full = Path.of("/dev/full");
        assumeTrue(Files.exists(full));
        Cli.run("token", "issue", "--data", data, "van-1").succeeded();
        Files.createSymbolicLink(data.resolve("tokens.new"), full);

        assertThat(Cli.run("token", "issue", "--data", data, "van-2").err())
                .startsWith("fleetfix: " + data + ": No space left")
                .hasLineCount(1);
    }

    private interface Session {
        void run(Topics topics) throws Exception;
    }

    /** The job takes a checkpoint as it stops, which commits all that it has solved. */
    private void run(WithoutState withoutState, Session session) throws Exception {
        try (Parts parts = new Parts()) {
            OwnJob job = OwnJob.start(
                    new DataFolder(data),
                    new OwnJob.Options(SETTINGS, 2, 0, null, false, registry, withoutState),
                    log::add,
                    parts);
            awaitTick(job.topics());
            session.run(job.topics());
        }
    }

    private static void awaitTick(Topics topics) throws Exception {
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            TopicPartition corrections = new TopicPartition(topics.corrections(), 0);
            long before = TopicReading.end(consumer, corrections);
            eventually(() -> assertThat(TopicReading.end(consumer, corrections)).isGreaterThan(before + 1));
        }
    }

    /** Returns when the job has solved it. */
    private void drive(Topics topics, int seconds) {
        try (KafkaProducer<byte[], byte[]> producer = topics.producer();
                KafkaConsumer<byte[], byte[]> consumer = topics.consumer(false)) {
            for (int end = nextSecond + seconds; nextSecond < end; nextSecond++) {
                for (Input input : simulation.at(nextSecond)) {
                    producer.send(new ProducerRecord<>(
                            topics.of(input.topic()), input.key().getBytes(UTF_8), Payloads.encode(input.payload())));
                    producer.flush();
                }
            }
            consumer.assign(Topics.partitions(consumer, topics.solutions()));
            for (Set<String> done = new HashSet<>(); done.size() < 2; ) {
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofSeconds(1))) {
                    Solution solution = Outputs.read(Solution.class, record);
                    assertThat(Outputs.receivedAtMs(record)).isBetween(1L, record.timestamp());
                    if (Math.round((GpsTime.toUnixMs(solution.gpsNs()) - startMs) / 1000.0) == nextSecond - 1) {
                        done.add(solution.vehicle());
                    }
                }
            }
        }
    }

    private static void removeAllObservations(Topics topics) throws Exception {
        try (Admin admin = new TopicAdmin(topics).admin();
                KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {

            Map<TopicPartition, RecordsToDelete> removed = new HashMap<>();
            Map<TopicPartition, Long> ends = consumer.endOffsets(Topics.partitions(consumer, topics.observations()));
            ends.forEach((partition, end) -> removed.put(partition, RecordsToDelete.beforeOffset(end)));
            // The job gets a moment to read the last ticks, or it would report them as lost.
            eventually(() -> ends.forEach((partition, end) ->
                    assertThat(TopicReading.end(consumer, partition)).isGreaterThan(end + 2)));
            admin.deleteRecords(removed).all().get();
        }
    }

    private List<String> published() throws IOException {
        Outcome outcome = new Outcome();
        try (Parts parts = new Parts();
                OutputReader output = new OutputReader(OwnBroker.reach(DataFolder.existing(data), parts))) {
            output.drain(outcome);
        }
        return outcome.solutions.stream()
                .map(one -> one.vehicle() + " " + one.gpsNs())
                .toList();
    }

    /** Newest first. */
    private List<Path> checkpointFiles() throws IOException {
        try (Stream<Path> files = Files.walk(data.resolve("checkpoints"))) {
            return files.filter(file -> file.endsWith("_metadata"))
                    .sorted(Comparator.comparingLong(
                            (Path file) -> -file.toFile().lastModified()))
                    .toList();
        }
    }

    /** Gives the line that compares the results with what was published. */
    private String solve(Object... flags) {
        return Cli.run(List.of("solve", "--obs", folder + "/incident", "--out", folder + "/solved"), flags)
                .succeeded()
                .out()
                .lines()
                .filter(line -> line.contains("published rows"))
                .findFirst()
                .orElseThrow();
    }
}
