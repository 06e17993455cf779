package io.fleetfix.cli.release;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.analysis.report.Score;
import io.fleetfix.archive.write.Text;
import io.fleetfix.pipeline.kafka.Ticks;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.pipeline.wire.Received;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.EmbeddedFlink;
import io.fleetfix.service.EmbeddedKafka;
import io.fleetfix.service.OutputReader;
import io.fleetfix.service.export.ExportArchive;
import io.fleetfix.service.export.ExportFile;
import io.fleetfix.service.history.History;
import io.fleetfix.service.history.Span;
import io.fleetfix.service.ingest.VehicleSettingsStore;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.service.live.OwnBroker;
import io.fleetfix.service.live.OwnJob;
import io.fleetfix.service.live.Parts;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.examples.Expander;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** This build goes on from the savepoint and the data folder of each release in {@code fixtures/}. */
@Timeout(240)
class ReleasedStateTest {
    @TempDir
    Path folder;

    static Stream<Path> releases() {
        return CompatibilityTest.releases();
    }

    static Stream<Path> releasesWithHistory() {
        return releases().filter(release -> !Fixtures.isFirst(release));
    }

    @ParameterizedTest
    @MethodSource("releases")
    void theJobGoesOnFromTheSavepointAsIfItHadNeverStopped(Path release) throws Exception {
        Seen undisturbed = new Seen();
        // The first release had no carrier-phase filter, so only the code filter can go on from its state.
        Settings settings = Settings.DEFAULT.with("carrier", Fixtures.isFirst(release) ? "off" : "auto");
        LocalRun run = new LocalRun(settings, undisturbed);
        try (ExportArchive export = new ExportArchive(ExportArchive.within(release.resolve("export")))) {
            export.forEachRemaining(run::accept);
        }
        Seen restored = new Seen();
        try (EmbeddedKafka kafka = new EmbeddedKafka();
                EmbeddedFlink flink = new EmbeddedFlink(3)) {
            Topics topics = new Topics(kafka.address(), Fixtures.PREFIX);
            JobGraph job = Fixtures.job(flink, topics, settings);
            refill(release, topics, List.of());
            job.setSavepointRestoreSettings(
                    SavepointRestoreSettings.forPath(EmbeddedFlink.location(unzip(release, "savepoint.zip"))));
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
                        assertThat(actual.mode()).isEqualTo(Fixtures.isFirst(release) ? Mode.PPP : Mode.DGNSS);
                        // From the second release on, car-2 has carrier = off as a setting of its own.
                        assertThat(actual.carrier())
                                .isEqualTo(
                                        Fixtures.isFirst(release) || vehicle.equals("car-2")
                                                ? Carrier.NONE
                                                : Carrier.FIXED);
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

    /** The first release's fleet drives on, and a base station starts. */
    @Test
    void theFirstSavepointGoesOnIntoFixedSolutions() throws Exception {
        Path release = Fixtures.FIRST;
        Simulation simulation = Fixtures.fleet().withBase();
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
            refill(release, topics, more);
            job.setSavepointRestoreSettings(
                    SavepointRestoreSettings.forPath(EmbeddedFlink.location(unzip(release, "savepoint.zip"))));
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

    @ParameterizedTest
    @MethodSource("releases")
    void theDataFolderOpensWithItsTokensItsOutputAndItsState(Path release) throws Exception {
        DataFolder data = new DataFolder(unzip(release, "data.zip"));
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

    @ParameterizedTest
    @MethodSource("releasesWithHistory")
    void theDataFolderKeepsItsHistoryAndAVehiclesSettings(Path release) throws IOException {
        DataFolder data = new DataFolder(unzip(release, "data.zip"));
        Outcome stored = new Outcome();
        new History(data.history()).read(Set.of(), new Span(0, Long.MAX_VALUE), stored);
        assertThat(stored.solutions).hasSize(20).doesNotHaveDuplicates().anyMatch(one -> one.mode() == Mode.PPP);

        try (Parts parts = new Parts()) {
            assertThat(new VehicleSettingsStore(OwnBroker.reach(data, parts)).all())
                    .isEqualTo(Map.of("car-2", Map.of("carrier", "off")));
        }
    }

    private Path unzip(Path release, String name) throws IOException {
        new Expander().expand(release.resolve(name), folder);
        return folder;
    }

    /** The inputs at the offsets that the savepoint knows, then some more, and a tick behind them. */
    private static void refill(Path release, Topics topics, List<Input> more) {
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
