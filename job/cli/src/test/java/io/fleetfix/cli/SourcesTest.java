package io.fleetfix.cli;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.min;
import static java.lang.Math.toRadians;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.Replay;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Changes;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Correction sources and files together, as users give them. */
class SourcesTest {
    private static final Settings CODE = Settings.DEFAULT.with(Settings.CARRIER.key(), "off");

    private static SimulatedDrive drive;

    @TempDir
    Path folder;

    @BeforeAll
    static void simulate(@TempDir Path files) throws IOException {
        drive = SimulatedDrive.write(files, 60);
    }

    @Test
    void twoRtcmFilesAloneGivePppAndSayWhyGpsIsUncorrected() throws IOException {
        Cli.run(
                        "solve",
                        "--obs",
                        Drive.ROMA.file("rover.rtcm3.gz"),
                        "--corrections",
                        Drive.ROMA.file("corrections.rtcm3.gz"),
                        "--out",
                        folder)
                .succeeded();
        assertThat(Cli.rows(folder.resolve("solutions.csv")))
                .filteredOn(row -> row.get("mode").equals("ppp"))
                .hasSizeGreaterThan(2000);
        assertThat(folder.resolve("alerts.jsonl"))
                .content()
                .containsPattern("GPS corrections for .*G02.* matches no ephemeris")
                .doesNotContain("The range to E11");
    }

    @Test
    void rtcmWithoutAWeekAsksForTheDate() {
        Cli.run("solve", "--obs", Drive.ROMA.file("rover.rtcm3.gz"), "--out", folder)
                .refused("rover.rtcm3.gz", "--date");
        Path legacy = Shared.data("formats/rtcm/legacy-1004.rtcm3");
        Cli.run("solve", "--obs", legacy, "--out", folder).refused("--date");
        assertThat(Cli.run("solve", "--obs", legacy, "--date", "2009-12-18", "--out", folder)
                        .succeeded()
                        .out())
                .contains("186 epochs", "broadcast");
    }

    /** The station is its own base, so every position must be the one that its message 1005 states. */
    @Test
    void rtcmBytesOnBothTopicsGiveDgnssThroughFlink() throws IOException {
        byte[] stream = Shared.bytes("formats/rtcm/legacy-1004.rtcm3");
        long startMs = GpsTime.toUnixMs(GpsTime.ofCalendar(LocalDateTime.of(2009, 12, 18, 23, 7, 5)));
        List<Input> inputs = new ArrayList<>();
        for (int at = 0; at < stream.length; at += 311) {
            Payload piece = new Payload.Bytes(Arrays.copyOfRange(stream, at, min(stream.length, at + 311)));
            inputs.add(new Input(Input.Topic.CORRECTIONS, "caster", startMs + 1000L * at / 311, piece));
            inputs.add(new Input(Input.Topic.OBSERVATIONS, "car", startMs + 1000L * at / 311, piece));
        }
        Outcome outcome = new Outcome();
        new Replay(new Topics(Broker.address(), "unused"), Settings.DEFAULT, 1)
                .run(inputs.iterator(), outcome, share -> {});
        assertThat(outcome.solutions).isEqualTo(Outcome.of(inputs).solutions);
        Solution last = outcome.solutions.get(185);
        assertThat(last.mode()).isEqualTo(Mode.DGNSS);
        assertThat(Outcome.position(last)
                        .minus(new Vector3(-3869297.5138, 3436571.3345, 3717369.3757))
                        .norm())
                .isLessThan(0.7);
    }

    @Test
    void usTecTextGivesThePositionsOfItsIonex() throws IOException {
        List<String> command = Drive.UCR.command("solve");
        Cli.run(
                        command.subList(0, command.size() - 1),
                        Drive.UCR.file("ustec"),
                        "--config",
                        codeConfig(),
                        "--out",
                        folder)
                .succeeded();
        List<Map<String, String>> rows = Cli.rows(folder.resolve("solutions.csv"));
        List<Solution> expected = Outcome.of(Drive.UCR.inputs(), CODE).solutions;
        assertThat(rows).hasSameSizeAs(expected);
        IntStream.range(0, rows.size()).forEach(i -> assertThat(Drive.position(rows.get(i))
                        .minus(Outcome.position(expected.get(i)))
                        .norm())
                .isLessThan(0.05));
    }

    @Test
    void baseCorrectionsSurviveFiveHundredSecondsOfLatency() {
        Outcome outcome = Outcome.of(Drive.RIVERSIDE.inputs("--latency", "500"), CODE);
        assertThat(Outcome.modes(outcome)).containsExactly(Mode.DGNSS);
        assertThat(outcome.misses(Drive.RIVERSIDE.truth()))
                .filteredOn(miss -> miss.horizontalM() <= 1)
                .hasSizeGreaterThan(3780 * 9 / 10);
        assertThat(outcome.alerts(AlertKind.CORRECTIONS_STALE)).isNotEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"off", "auto"})
    void aBaseClockStepChangesNothing(String carrier) {
        Settings settings = Settings.DEFAULT.with(Settings.CARRIER.key(), carrier);
        List<Input> inputs = drive.inputs();
        long stepGpsNs = Simulation.START_GPS_NS + GpsTime.nanos(50);
        Solution stepped = last(
                Changes.changingBase(inputs, "", base -> base.gpsNs() < stepGpsNs ? base : aMillisecondAhead(base)),
                settings);
        Solution steady = last(inputs, settings);

        assertThat(stepped.carrier()).isEqualTo(steady.carrier());
        assertThat(Outcome.position(stepped).minus(Outcome.position(steady)).norm())
                .isLessThan(0.01);
    }

    @Test
    void theNearestBaseWithinRangeServes() {
        List<Input> inputs = drive.inputs();
        Vector3 awayM = Simulation.BASE_ECEF_M
                .minus(drive.truth().firstEntry().getValue())
                .unit()
                .times(5);
        List<Input> both = new ArrayList<>(inputs);
        Changes.changingBase(
                        inputs,
                        "a-farther",
                        base -> new BaseEpoch(base.antennaEcefM().plus(awayM), base.epoch(), 0, ""))
                .stream()
                .filter(input -> input.key().equals("a-farther"))
                .forEach(both::add);
        both.sort(Comparator.comparingLong(Input::receivedAtMs).thenComparing(Input::topic));
        assertThat(Outcome.of(both).solutions).isEqualTo(Outcome.of(inputs).solutions);
        assertThat(Outcome.of(both, Settings.DEFAULT.with("corrections.base_range_km", "1")).solutions)
                .extracting(Solution::mode)
                .containsOnly(Mode.BROADCAST);
    }

    @ParameterizedTest
    @ValueSource(strings = {"off", "auto"})
    void aSourcesFrameMovesThePositionsByItsTransform(String carrier) {
        Settings settings = Settings.DEFAULT.with(Settings.CARRIER.key(), carrier);
        Solution plain = last(drive.inputs(), settings);
        Solution moved = last(drive.inputs(), settings.with("frame." + plain.source(), "1 -0.5 0.2 0 0 20 100"));
        Vector3 p = Outcome.position(plain);
        double turnRad = toRadians(20 / 3.6e6);
        Vector3 expectedM = new Vector3(1 - turnRad * p.y(), -0.5 + turnRad * p.x(), 0.2).plus(p.times(1e-7));
        assertThat(Outcome.position(moved).minus(p).minus(expectedM).norm()).isLessThan(0.05);
    }

    /** The second provider's clocks have another datum, as real ones do. */
    @Test
    void aStaleProviderHandsOverWithoutAJump() throws IOException {
        String ssr = Files.readString(Drive.KAMAKURA.file("corrections.ssr"));
        Path first = Files.writeString(
                folder.resolve("1"),
                ssr.substring(0, ssr.indexOf("> ORBIT 2021 09 22 06 31 30")).replace("CLAS", "ZFIRST"));
        Path second = Files.writeString(
                folder.resolve("2"),
                Pattern.compile("(?m)^(\\w\\d\\d +\\d+) +(\\S+)( +\\S+ +\\S+)$")
                        .matcher(ssr)
                        .replaceAll(
                                line -> line.group(1) + " " + (Double.parseDouble(line.group(2)) + 7) + line.group(3)));
        Cli.run(
                        Drive.KAMAKURA.command("solve").subList(0, 5),
                        "--corrections",
                        first,
                        "--corrections",
                        second,
                        "--config",
                        codeConfig(),
                        "--out",
                        folder)
                .succeeded();
        List<Map<String, String>> rows = Cli.rows(folder.resolve("solutions.csv"));
        assertThat(rows.stream().map(row -> row.get("source")).distinct()).containsExactly("ZFIRST", "CLAS");
        List<Solution> steady = Outcome.of(Drive.KAMAKURA.inputs(), CODE).solutions;
        Vector3 lastM = Vector3.ZERO;
        for (int i = 0; i < rows.size(); i++) {
            Vector3 apartM = Drive.position(rows.get(i)).minus(Outcome.position(steady.get(i)));
            assertThat(apartM.minus(lastM).norm()).isLessThan(0.1);
            lastM = apartM;
        }
    }

    @Test
    void finalProductsGivePppSayWhatTheyAreAndReplayAlike() throws IOException {
        for (String command : List.of("solve", "replay")) {
            List<String> arguments =
                    new ArrayList<>(Drive.KAMAKURA.command(command).subList(0, 5));
            Stream.of(
                            "kamakura-2021-265/orbit.sp3.gz",
                            "kamakura-2021-265/bias.bia.gz",
                            "formats/products/igs20-excerpt.atx.gz",
                            "models/IGGtropSHexpModel.ztd")
                    .forEach(file -> arguments.addAll(
                            List.of("--corrections", Shared.data(file).toString())));
            arguments.addAll(command.equals("replay") ? List.of("--kafka", Broker.address()) : List.of());
            assertThat(Cli.run(arguments, "--out", folder.resolve(command))
                            .succeeded()
                            .out())
                    .contains("360 ppp", "not a real-time result");
        }
        assertThat(folder.resolve("replay/solutions.csv"))
                .hasSameBinaryContentAs(folder.resolve("solve/solutions.csv"));
    }

    @Test
    void splitOverlappingAndJoinedLogsInAnyOrderGiveTheSameBytes() throws IOException {
        String whole = Files.readString(drive.file("rover.obs"));
        String early = whole.substring(0, whole.indexOf("> 2025 06 02 12 00 40"));
        String late =
                whole.substring(0, whole.indexOf("\n> ") + 1) + whole.substring(whole.indexOf("> 2025 06 02 12 00 20"));
        List<String> command = new ArrayList<>(drive.command("solve"));
        Cli.run(command, "--out", folder.resolve("clean")).succeeded();
        command.subList(1, 3).clear();
        Cli split = Cli.run(
                command,
                "--obs",
                "rover=" + Files.writeString(folder.resolve("a b"), late),
                "--obs",
                "rover=" + Files.writeString(folder.resolve("c"), early),
                "--nav",
                drive.file("broadcast.nav"),
                "--base",
                drive.file("base.obs"),
                "--out",
                folder.resolve("split"));
        Cli joined = Cli.run(
                command,
                "--obs",
                Files.writeString(folder.resolve("rover.21O"), early + late),
                "--out",
                folder.resolve("joined"));
        Cli reversed = Cli.run(
                command,
                "--obs",
                Files.writeString(folder.resolve("rover.RNX"), late + early),
                "--out",
                folder.resolve("reversed"));
        assertThat(split.succeeded().err()
                        + joined.succeeded().err()
                        + reversed.succeeded().err())
                .isEmpty();
        assertThat(folder.resolve("reversed/solutions.csv"))
                .hasSameBinaryContentAs(folder.resolve("clean/solutions.csv"));
        assertThat(folder.resolve("split/solutions.csv")).hasSameBinaryContentAs(folder.resolve("clean/solutions.csv"));
        assertThat(folder.resolve("joined/solutions.csv"))
                .hasSameBinaryContentAs(folder.resolve("clean/solutions.csv"));
    }

    private Path codeConfig() throws IOException {
        return Files.writeString(folder.resolve("code.conf"), "carrier = off");
    }

    private static Solution last(List<Input> inputs, Settings settings) {
        List<Solution> solutions = Outcome.of(inputs, settings).solutions;
        return solutions.get(solutions.size() - 1);
    }

    /** The tag, the codes and the phases all step together. */
    private static BaseEpoch aMillisecondAhead(BaseEpoch base) {
        Epoch later = new Epoch(base.gpsNs() + NS_PER_MS, base.epoch().observations());
        return new BaseEpoch(
                base.antennaEcefM(),
                Outcome.changingSignals(
                        later,
                        o -> Outcome.measured(
                                o,
                                o.codeM() + SPEED_OF_LIGHT_M_PER_S / 1000,
                                o.phaseCycles()
                                        + Signals.frequencyHz(o.satellite().constellation(), o.band(), 0) / 1000,
                                o.dopplerHz(),
                                o.cn0DbHz())),
                0,
                "");
    }
}
