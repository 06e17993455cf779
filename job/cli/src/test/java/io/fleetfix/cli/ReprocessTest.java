package io.fleetfix.cli;

import static java.lang.Math.abs;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.Framer;
import io.fleetfix.positioning.gnss.codec.RtcmWeek;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Two cars whose base stated a position 3 m off. One lost its link for a while, and posted that part a day later. */
@Timeout(300)
class ReprocessTest {
    private static final int SECONDS = 60;
    private static final long START_MS = GpsTime.toUnixMs(Simulation.START_GPS_NS);
    private static final Vector3 TRUE_BASE = Simulation.BASE_ECEF_M;
    private static final String TRUE_POSITION = TRUE_BASE.x() + "," + TRUE_BASE.y() + "," + TRUE_BASE.z();

    @TempDir
    static Path folder;

    private static Simulation simulation;
    private static List<Input> drive;
    private static List<String> broker;
    private static byte[] live;
    private static byte[] log;

    @BeforeAll
    static void runLive() throws Exception {
        simulation = new Simulation(2, 0, 1, 1).withBase().withoutSsr();
        drive = JobRig.seconds(simulation, -10, SECONDS);
        Vector3 statedEcefM = LocalFrame.at(TRUE_BASE).positionEcefM(new Vector3(3, 0, 0));
        Predicate<Input> lost =
                input -> input.key().equals("car-2") && abs(input.receivedAtMs() - START_MS - 30_000) < 10_000;
        List<Input> inputs = new ArrayList<>();
        drive.stream()
                .filter(lost.negate())
                .forEach(input -> inputs.add(input.key().equals(Simulation.BASE) ? asRtcm(input, statedEcefM) : input));
        live = JobRig.log(
                inputs.stream().filter(input -> input.key().equals("car-2")).toList());
        log = JobRig.log(drive.stream().filter(lost).toList());
        inputs.add(new Input(
                Input.Topic.OBSERVATIONS,
                "car-2",
                START_MS + 86_400_000,
                new Payload.LogPiece("log", Framer.joined(RtcmWeek.heading(Simulation.START_GPS_NS), log), true)));
        try (JobRig rig = new JobRig(Broker.address(), Settings.DEFAULT, DeliveryGuarantee.AT_LEAST_ONCE, folder)) {
            rig.send(inputs);
            rig.start(1);
            rig.awaitSolutions(2 * SECONDS);
            broker = List.of("--kafka", Broker.address(), "--prefix", rig.topics.prefix());
        }
        Cli.run(withBroker("export"), "--raw", "--out", folder.resolve("export"))
                .succeeded();
    }

    @Test
    void rawFilesHoldWhatEachVehicleSentAndNothingElse() {
        assertThat(folder.resolve("export/car-2.ubx")).hasBinaryContent(Framer.joined(live, log));
        assertThat(folder.resolve("export/car-1.ubx"))
                .hasBinaryContent(JobRig.log(drive.stream()
                        .filter(input -> input.key().equals("car-1"))
                        .toList()));
    }

    @Test
    void theRightBasePositionGivesCentimetresAndShowsWhatWasPublishedToBeOff() throws IOException {
        Path out = folder.resolve("right");
        Cli run = Cli.run(
                        withBroker("reprocess"),
                        "--base-position",
                        TRUE_POSITION,
                        "--from",
                        START_MS + 9500,
                        "--to",
                        START_MS + 49_500,
                        "--out",
                        out)
                .succeeded();

        assertThat(run.out()).contains("80 epochs of 2 vehicles: 80 dgnss", "not independent");
        assertThat(Cli.rows(out.resolve("smoothed.csv"))).hasSize(80).allSatisfy(row -> assertThat(errorM(row))
                .isLessThan(0.1));
        assertThat(Cli.rows(out.resolve("smoothed.csv")))
                .as("the given position is vouched for")
                .allMatch(row -> Double.parseDouble(row.get("hpl_m")) < 0.5);
        Map<String, String> first = Cli.rows(out.resolve("difference.csv")).get(0);
        assertThat(first).containsEntry("vehicle", "car-1").containsEntry("compared", "40");
        assertThat(Double.parseDouble(first.get("horizontal_median_m"))).isBetween(2.9, 3.1);
        assertThat(out.resolve("difference.html")).content().contains("Stanford", "car-2");
    }

    @Test
    void theNumberOfThreadsChangesNothing() {
        Path one = reprocessExport("one", "--parallelism", 1);
        Path two = reprocessExport("two", "--parallelism", 2);
        for (String name : List.of("solutions.csv", "smoothed.csv", "alerts.jsonl", "beyond_level.csv")) {
            assertThat(two.resolve(name)).hasSameBinaryContentAs(one.resolve(name));
        }
    }

    @Test
    void aGivenBaseTakesThePlaceOfTheTopics() throws IOException {
        Path base = Files.write(
                folder.resolve("surveyed.rtcm3"),
                JobRig.log(drive.stream()
                        .filter(input -> input.key().equals(Simulation.BASE))
                        .map(input -> asRtcm(input, TRUE_BASE))
                        .toList()));
        Path out = reprocessExport("other", "--vehicle", "car-2", "--base", "other=" + base);

        assertThat(Cli.rows(out.resolve("smoothed.csv"))).hasSize(SECONDS).allSatisfy(row -> assertThat(row)
                .containsEntry("source", "other"));
        assertThat(errorM(Cli.rows(out.resolve("smoothed.csv")).get(30))).isLessThan(0.1);
    }

    @Test
    void mistakesAreNamed() {
        List<String> command = List.of("reprocess", "--obs", folder + "/export", "--out", folder + "/refused");
        Cli.run(command, "--base-position", "nowhere=" + TRUE_POSITION).refused("--base-position", Simulation.BASE);
        Cli.run(command, "--flink", "127.0.0.1:1").refused("--flink", "--kafka");
        Cli.run(command, "--from", "2026-01-01").refused("no epoch");
        Cli.run(command, "--corrections", folder + "/absent.sp3").refused("absent.sp3");
    }

    private static Path reprocessExport(String name, Object... flags) {
        Cli.run(List.of("reprocess", "--obs", folder + "/export", "--out", folder + "/" + name), flags)
                .succeeded();
        return folder.resolve(name);
    }

    private static List<String> withBroker(String command) {
        return Stream.concat(Stream.of(command), broker.stream()).toList();
    }

    private static Input asRtcm(Input base, Vector3 statedEcefM) {
        Epoch epoch =
                ((BaseEpoch) ((Payload.Corrections) base.payload()).items().get(0)).epoch();
        return new Input(
                base.topic(),
                base.key(),
                base.receivedAtMs(),
                new Payload.Bytes(RtcmWriter.frames(1, statedEcefM, epoch)));
    }

    private static double errorM(Map<String, String> row) {
        ToDoubleFunction<String> cell = column -> Double.parseDouble(row.get(column));
        long gpsNs = GpsTime.ofWeek((int) cell.applyAsDouble("gps_week"), cell.applyAsDouble("gps_tow"));
        return Geodetic.ofDegrees(
                        cell.applyAsDouble("lat_deg"), cell.applyAsDouble("lon_deg"), cell.applyAsDouble("height_m"))
                .ecefM()
                .minus(simulation.truthEcefM(row.get("vehicle"), gpsNs))
                .norm();
    }
}
