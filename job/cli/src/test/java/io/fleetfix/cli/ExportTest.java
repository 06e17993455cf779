package io.fleetfix.cli;

import static java.lang.Math.abs;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.archive.write.ResultFolder;
import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.Ticks;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.CorrectionsSnapshot;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.EmbeddedFlink;
import io.fleetfix.service.OutputReader;
import io.fleetfix.service.export.ExportArchive;
import io.fleetfix.service.history.Span;
import io.fleetfix.simulation.Simulation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(300)
class ExportTest {
    @TempDir
    Path folder;

    @Test
    void anExportGivesTheLiveBytesInSolveAndInReplay() throws Exception {
        Topics topics = new Topics(Broker.address(), "export-" + UUID.randomUUID());
        Instant from = runLive(topics, 100);
        Path export = folder.resolve("incident");
        List<String> flags = List.of(
                "export",
                "--kafka",
                topics.bootstrapServers(),
                "--prefix",
                topics.prefix(),
                "--out",
                export.toString());
        Cli.run(flags, "--vehicle", "car-2", "--from", from, "--to", Instant.now())
                .succeeded();

        List<String> live = Files.readAllLines(folder.resolve("live/solutions.csv")).stream()
                .filter(row -> !row.startsWith("car-1"))
                .toList();
        assertThat(live).anyMatch(row -> row.contains(",ppp,")).anyMatch(row -> row.contains(",none,"));
        Cli.run("solve", "--obs", export, "--out", folder.resolve("solve")).succeeded();
        Cli.run(
                        "replay",
                        "--kafka",
                        topics.bootstrapServers(),
                        "--obs",
                        export.resolve("observations.avro"),
                        "--corrections",
                        export.resolve("corrections.avro"),
                        "--out",
                        folder.resolve("replay"))
                .succeeded();
        assertThat(Files.readAllLines(folder.resolve("solve/solutions.csv"))).isEqualTo(live);
        assertThat(Files.readAllLines(folder.resolve("replay/solutions.csv"))).isEqualTo(live);
        assertThat(Cli.run("inspect", export.resolve("observations.avro"))
                        .succeeded()
                        .out())
                .as("40 epochs, after the state that they start from")
                .contains("an export", "records: 41", "car-2");

        Cli.run(flags, "--vehicle", "nobody").refused("nobody");
        Cli.run(flags, "--from", "yesterday").refused("--from", "yesterday");
        byte[] whole = Files.readAllBytes(export.resolve("observations.avro"));
        for (int length : List.of(20, whole.length / 2, whole.length - 17)) {
            Path cut = Files.write(folder.resolve("cut.avro"), Arrays.copyOf(whole, length));
            Cli.run("solve", "--obs", cut, "--out", folder.resolve("cut")).refused("cut.avro", "cut off");
        }
    }

    @Test
    void afterAStartWithTheClockDaysAheadSourcesAreFreshAndAnExportIsExact() throws Exception {
        Topics topics = new Topics(Broker.address(), "export-" + UUID.randomUUID());
        new TopicAdmin(topics).prepare(TopicPlan.live(2));
        for (String topic : List.of(topics.observations(), topics.corrections())) {
            stampAhead(topics, topic);
        }
        // At half speed, corrections take twice as long to come into view.
        Instant from = runLive(topics, 250).minusSeconds(10);
        Path export = folder.resolve("incident");

        Cli.run(
                        "export",
                        "--kafka",
                        Broker.address(),
                        "--prefix",
                        topics.prefix(),
                        "--from",
                        from,
                        "--to",
                        Instant.now(),
                        "--out",
                        export)
                .succeeded();

        assertThat(folder.resolve("live/alerts.jsonl"))
                .content()
                .contains("server_clock")
                .doesNotContain("corrections_stale");
        assertThat(folder.resolve("live/solutions.csv")).content().contains(",ppp,");
        assertThat(Cli.run("solve", "--obs", export, "--out", folder.resolve("solve"))
                        .succeeded()
                        .out())
                .containsPattern("([1-9]\\d) of \\1 published rows are equal");
    }

    /** The broker's clock cannot be set, so the topic takes the sender's stamps for a moment. */
    private static void stampAhead(Topics topics, String topic) throws Exception {
        ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
        try (Admin admin = new TopicAdmin(topics).admin();
                KafkaProducer<byte[], byte[]> producer = topics.producer()) {
            for (String stamps : List.of("CreateTime", "LogAppendTime")) {
                admin.incrementalAlterConfigs(Map.of(
                                resource,
                                Stream.of(
                                                new ConfigEntry("message.timestamp.type", stamps),
                                                new ConfigEntry("message.timestamp.after.max.ms", "" + Long.MAX_VALUE))
                                        .map(entry -> new AlterConfigOp(entry, AlterConfigOp.OpType.SET))
                                        .toList()))
                        .all()
                        .get();
                for (PartitionInfo partition : producer.partitionsFor(topic)) {
                    long aheadMs = Instant.now().plus(Duration.ofDays(3)).toEpochMilli();
                    // Until the setting has reached the partition.
                    for (boolean kept = stamps.equals("LogAppendTime"); kept == stamps.equals("LogAppendTime"); ) {
                        kept = producer.send(Ticks.tick(topic, partition.partition(), aheadMs))
                                        .get()
                                        .timestamp()
                                == aheadMs;
                    }
                }
            }
        }
    }

    /** The distant base is the only source of ephemerides, and another has nothing but observations. */
    @Test
    void anExportLeavesOutDistantBasesButNotWhatTheyRelay() throws Exception {
        Vector3 farEcefM = Geodetic.ofDegrees(52, 13, 50).ecefM();
        List<Input> inputs = new ArrayList<>();
        // Long enough before, so that the export starts from a published state that knows this source.
        for (int minutes : List.of(300, 240, 200)) {
            long atMs = GpsTime.toUnixMs(Simulation.START_GPS_NS) - 60_000L * minutes;
            inputs.add(new Input(Input.Topic.CORRECTIONS, "mute", atMs, new Payload.Corrections(List.of())));
        }
        for (Input input : JobRig.seconds(new Simulation(1, 0, 1, 1).withBase().withoutSsr(), -10, 20)) {
            long atMs = input.receivedAtMs();
            boolean relayed = input.key().equals(Simulation.SOURCE);
            inputs.add(relayed ? new Input(input.topic(), "relay", atMs, input.payload()) : input);
            if (input.key().equals(Simulation.BASE)) {
                Epoch epoch = ((BaseEpoch)
                                ((Payload.Corrections) input.payload()).items().get(0))
                        .epoch();
                inputs.add(new Input(
                        input.topic(), "mute", atMs, new Payload.Bytes(RtcmWriter.frames(2, farEcefM, epoch))));
                inputs.add(new Input(
                        input.topic(),
                        "relay",
                        atMs,
                        new Payload.Corrections(List.of(new BaseEpoch(farEcefM, epoch, 3, "")))));
            }
        }
        Path export = folder.resolve("incident");
        try (JobRig rig = new JobRig(Broker.address(), Settings.DEFAULT, DeliveryGuarantee.AT_LEAST_ONCE, folder)) {
            rig.send(inputs);
            rig.start(1);
            rig.awaitSolutions(20);
            assertThat(rig.seen.solutions).anyMatch(one -> one.source().equals(Simulation.BASE));
            assertThat(Cli.run("export", "--kafka", Broker.address(), "--prefix", rig.topics.prefix(), "--out", export)
                            .succeeded()
                            .out())
                    .contains("2 distant base(s)");
        }

        List<Input> kept = new ArrayList<>();
        try (ExportArchive archive = new ExportArchive(List.of(export.resolve("corrections.avro")))) {
            archive.forEachRemaining(kept::add);
        }
        assertThat(kept).noneMatch(input -> input.key().equals("mute"));
        assertThat(((CorrectionsSnapshot) kept.get(0).payload()).stage().sources())
                .isEmpty();
        assertThat(kept)
                .filteredOn(input -> input.key().equals("relay"))
                .flatMap(input -> ((Payload.Corrections) input.payload()).items())
                .isNotEmpty()
                .noneMatch(BaseEpoch.class::isInstance);
        assertThat(Cli.run("solve", "--obs", export, "--out", folder.resolve("solve"))
                        .succeeded()
                        .out())
                .contains("20 of 20 published rows are equal");
    }

    @Test
    void aLogThatIsHalfADayLateIsExportedWithoutTheHoursBetween() throws Exception {
        Simulation simulation = new Simulation(1, 0, 1, 1);
        Map<Boolean, List<Input>> drive = JobRig.seconds(simulation, -10, 20).stream()
                .collect(Collectors.partitioningBy(input -> input.topic() == Input.Topic.CORRECTIONS));
        List<Input> inputs = new ArrayList<>(drive.get(true));
        long startMs = GpsTime.toUnixMs(Simulation.START_GPS_NS);
        long hourMs = 3_600_000;
        for (long atMs = startMs + hourMs / 2; atMs <= startMs + 12 * hourMs; atMs += hourMs / 2) {
            inputs.add(new Input(Input.Topic.CORRECTIONS, Simulation.SOURCE, atMs, new Payload.Corrections(List.of())));
        }
        inputs.add(new Input(
                Input.Topic.OBSERVATIONS,
                "car-1",
                startMs + 12 * hourMs,
                new Payload.LogPiece("log", JobRig.log(drive.get(false)), true)));
        Path export = folder.resolve("incident");
        try (JobRig rig = new JobRig(Broker.address(), Settings.DEFAULT, DeliveryGuarantee.EXACTLY_ONCE, folder)) {
            rig.send(inputs);
            rig.start(1);
            rig.awaitSolutions(20);
            rig.stop();
            Cli.run("export", "--kafka", Broker.address(), "--prefix", rig.topics.prefix(), "--out", export)
                    .succeeded();
        }

        try (ExportArchive archive = new ExportArchive(List.of(export.resolve("corrections.avro")))) {
            assertThat(archive)
                    .toIterable()
                    .noneMatch(input -> abs(input.receivedAtMs() - startMs - 4 * hourMs) < 3 * hourMs);
        }
        List<String> solve = List.of("solve", "--obs", export.toString(), "--out", folder + "/solve");
        assertThat(Cli.run(solve).succeeded().out()).contains("20 of 20 published rows are equal");
        assertThat(Cli.run(solve, "--backlog-corrections").succeeded().out())
                .contains("20 ppp", "0 of 20", "That is expected");
        assertThat(Cli.run("replay", "--kafka", Broker.address(), "--obs", export, "--out", folder + "/replay")
                        .succeeded()
                        .out())
                .contains("20 of 20 published rows are equal");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2026-03-01T00:00:00Z",
                "2026-03-01 00:00",
                "2026-03-01",
                "2026-03-01T01:00:00+01:00",
                "1772323200",
                "1772323200000"
            })
    void timesAreReadAsPeopleWriteThem(String text) {
        assertThat(Span.parse("--", text, null).fromMs()).isEqualTo(1_772_323_200_000L);
    }

    /** The first epochs come before any correction is old enough to be seen, so their times of arrival matter. */
    private Instant runLive(Topics topics, long epochMs) throws Exception {
        Instant from = Instant.now();
        Simulation simulation = new Simulation(2, 0, 1, 1, GpsTime.ofUnixMs((from.getEpochSecond() - 40) * 1000));
        try (EmbeddedFlink flink = new EmbeddedFlink(2);
                ResultFolder results = new ResultFolder(folder.resolve("live"), false, Set.of())) {
            flink.submit(flink.graph(
                    JobOptions.live(topics, Settings.DEFAULT, TopicPlan.live(2), DeliveryGuarantee.AT_LEAST_ONCE)));
            try (KafkaProducer<byte[], byte[]> producer = topics.producer();
                    OutputReader output = new OutputReader(topics)) {
                for (int second = 0; second < 40; second++) {
                    for (Input input : simulation.at(second)) {
                        String topic =
                                input.topic() == Input.Topic.CORRECTIONS ? topics.corrections() : topics.observations();
                        producer.send(new ProducerRecord<>(
                                topic, input.key().getBytes(UTF_8), Payloads.encode(input.payload())));
                    }
                    Thread.sleep(epochMs);
                }
                for (int solved = 0; solved < 80; ) {
                    solved += output.poll(results);
                }
            }
            results.commit();
        }
        return from;
    }
}
