package io.fleetfix.cli;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.PI;
import static java.lang.Math.abs;
import static java.lang.Math.min;
import static java.lang.Math.toDegrees;
import static java.lang.StrictMath.atan2;
import static java.lang.StrictMath.hypot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.analysis.simulation.Simulation;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.Replay;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A real drive with its IMU, whole and spoilt. */
@Timeout(300)
class ImuTest {
    private static final Drive DRIVE = Drive.TOKYO;

    /** A time of week at which the car drives at 16 m/s. */
    private static final long DRIVING_GPS_NS = GpsTime.ofWeek(2130, 364_730);

    @TempDir
    Path folder;

    @Test
    void itIsMoreAccurateAndKnowsWhichWayItPoints() {
        Outcome outcome = Outcome.of(inputs());
        List<Outcome.Miss> misses = outcome.misses(DRIVE.truth());
        assertThat(misses.stream().filter(miss -> miss.horizontalM() <= 1).count())
                .isGreaterThanOrEqualTo((long) (0.95 * DRIVE.truth().size()));
        assertThat(misses).allMatch(miss -> miss.horizontalM() < miss.solution().hplM());
        assertThat(outcome.meanM(DRIVE))
                .isLessThanOrEqualTo(Outcome.of(DRIVE.inputs()).meanM(DRIVE));
        assertThat(outcome.alerts(AlertKind.IMU_FAULT)).isEmpty();
        assertThat(outcome.solutions)
                .filteredOn(one -> hypot(one.vnMps(), one.veMps()) > 10)
                .hasSizeGreaterThan(300)
                .allSatisfy(one -> {
                    assertThat(Math.IEEEremainder(one.headingDeg() - toDegrees(atan2(one.veMps(), one.vnMps())), 360))
                            .isCloseTo(0, within(3.0));
                    assertThat(hypot(one.rollDeg(), one.pitchDeg())).isLessThan(8);
                });
    }

    @Test
    void itBridgesOutagesOfTenSeconds() throws IOException {
        Cli.run(
                        DRIVE.command("study"),
                        "outages",
                        "--imu",
                        DRIVE.file("imu.csv.gz"),
                        "--truth",
                        DRIVE.file("truth.csv"),
                        "--out",
                        folder)
                .succeeded();
        List<Map<String, String>> ten = Cli.rows(folder.resolve("study.csv")).stream()
                .filter(row -> row.get("outage_s").equals("10"))
                .toList();
        assertThat(ten).extracting(row -> row.get("motion")).containsExactly("gnss", "imu");
        assertThat(Double.parseDouble(ten.get(1).get("end_median_m")))
                .isLessThanOrEqualTo(min(3, Double.parseDouble(ten.get(0).get("end_median_m")) / 3));
        assertThat(Double.parseDouble(ten.get(1).get("over_pl_pct"))).isLessThanOrEqualTo(1);
    }

    @Test
    void whenEpochsStopSolutionsGoOnAtTheirRateUpToTheLimit() {
        List<Input> inputs =
                Outcome.changingEpochs(inputs(), epoch -> abs(sinceS(epoch.gpsNs()) - 15) < 15 ? null : epoch);
        Outcome outcome = Outcome.of(inputs, Settings.parse("imu.max_outage_s = 20"));
        List<Solution> tunnel = outcome.solutions.stream()
                .filter(one -> abs(sinceS(one.gpsNs()) - 15) < 15)
                .toList();
        assertThat(tunnel)
                .hasSizeBetween(99, 100)
                .allMatch(one -> one.mode() == Mode.PREDICTED && one.headingDeg() >= 0);
        assertThat(tunnel.get(98).hplM()).isGreaterThan(2 * tunnel.get(10).hplM());
        assertThat(outcome.misses(DRIVE.truth()))
                .allMatch(miss -> miss.horizontalM() < miss.solution().hplM());
        assertThat(outcome.solutions).extracting(Solution::gpsNs).isSorted();
        assertThat(outcome.rejects).isEmpty();
    }

    @Test
    void epochsWaitForSamplesThatComeLateAlsoInFlink() throws IOException {
        List<Input> late = late(inputs());
        Outcome outcome = Outcome.of(late);

        assertThat(outcome.solutions.subList(200, 2300))
                .extracting(Solution::headingDeg)
                .filteredOn(Double::isFinite)
                .hasSizeGreaterThan(1500);
        // It aligns a moment later, so the two differ, but by far less than the 6 cm that the IMU gains.
        assertThat(outcome.meanM(DRIVE)).isCloseTo(Outcome.of(inputs()).meanM(DRIVE), within(0.01));

        // The link fails for 70 s just after an epoch, which only a deadline can then release.
        List<Input> broken = late.stream()
                .filter(input -> input.topic() == Input.Topic.CORRECTIONS
                        || abs(sinceS(GpsTime.ofUnixMs(input.receivedAtMs())) - 35) > 35)
                .toList();
        Outcome expected = Outcome.of(broken);
        Outcome actual = new Outcome();
        new Replay(new Topics(Broker.address(), "unused"), Settings.DEFAULT, 2)
                .run(broken.iterator(), actual, share -> {});
        assertThat(actual.solutions).isEqualTo(expected.solutions).anyMatch(one -> abs(sinceS(one.gpsNs())) < 0.25);
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                fault("in g", s -> new ImuSample(s.gpsNs(), s.forceMPerS2().times(1 / 9.81), s.rateRadPerS())),
                fault(
                        "in degrees",
                        s -> new ImuSample(
                                s.gpsNs(), s.forceMPerS2(), s.rateRadPerS().times(57.3))),
                fault("gravity is not along", s -> turned(s, new Vector3(PI, 0, 0))),
                fault("axes", s -> turned(s, new Vector3(0, 0, PI))),
                fault("axes", s -> turned(s, new Vector3(0, 0, PI / 2))),
                fault(
                        "axes",
                        s -> new ImuSample(
                                s.gpsNs(), s.forceMPerS2(), s.rateRadPerS().times(-1))),
                fault("GPS time", s -> new ImuSample(s.gpsNs() - 18 * NS_PER_S, s.forceMPerS2(), s.rateRadPerS())),
                fault("GPS time", s -> new ImuSample(s.gpsNs() + 18 * NS_PER_S, s.forceMPerS2(), s.rateRadPerS())),
                fault("stopped", s -> s.gpsNs() > DRIVING_GPS_NS ? null : s));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aWrongImuIsNamedAndDoesLittleHarm(String cause, UnaryOperator<ImuSample> change) {
        Outcome outcome = Outcome.of(changingSamples(change));
        assertThat(outcome.alerts(AlertKind.IMU_FAULT))
                .first()
                .extracting(Alert::message)
                .asString()
                .contains(cause);
        assertThat(outcome.misses(DRIVE.truth()))
                .hasSize(DRIVE.truth().size())
                .allMatch(miss -> miss.horizontalM() < miss.solution().hplM());
        assertThat(outcome.meanM(DRIVE))
                .isLessThan(1.2 * Outcome.of(DRIVE.inputs()).meanM(DRIVE));
    }

    @Test
    void aMountingIsForItsVehicleAlone() {
        List<Input> inputs = changingSamples(sample -> turned(sample, new Vector3(PI, 0, PI / 2)));
        Outcome mounted = Outcome.of(inputs, Settings.parse("imu.mounting_deg.rover = 180 0 90"));
        assertThat(mounted.meanM(DRIVE)).isCloseTo(Outcome.of(inputs()).meanM(DRIVE), within(1e-3));
        assertThat(Outcome.of(inputs, Settings.parse("imu.mounting_deg.other = 180 0 90"))
                        .alerts(AlertKind.IMU_FAULT))
                .isNotEmpty();
    }

    @Test
    void aMixedFleetReplaysToTheSameBytes() throws IOException {
        for (String command : List.of("solve", "replay")) {
            List<String> flags = command.equals("solve") ? List.of() : List.of("--kafka", Broker.address());
            Cli.run(
                            Stream.concat(DRIVE.command(command).stream(), flags.stream())
                                    .toList(),
                            "--obs",
                            "plain=" + DRIVE.file("rover.obs.gz"),
                            "--imu",
                            "rover=" + DRIVE.file("imu.csv.gz"),
                            "--out",
                            folder.resolve(command))
                    .succeeded();
        }
        assertThat(folder.resolve("replay/solutions.csv"))
                .hasSameBinaryContentAs(folder.resolve("solve/solutions.csv"));
        assertThat(Cli.rows(folder.resolve("solve/solutions.csv")))
                .hasSize(2 * 2352)
                .filteredOn(row -> !row.get("heading_deg").isEmpty())
                .isNotEmpty()
                .allMatch(row -> row.get("vehicle").equals("rover"));
    }

    @Test
    void filesThatAreNotThisVehiclesImuAreRefused() {
        Path imu = DRIVE.file("imu.csv.gz");
        Cli.run(DRIVE.command("solve"), "--imu", "van=" + imu, "--out", folder).refused("imu.csv.gz", "van");
        Cli.run(DRIVE.command("solve"), "--obs", imu, "--out", folder).refused("--imu");
        Cli.run(DRIVE.command("solve"), "--imu", DRIVE.file("truth.csv"), "--out", folder)
                .refused("truth.csv");
        Cli.run(Drive.KLT.command("solve"), "--imu", imu, "--out", folder).refused("another time");
    }

    @Test
    void aSimulatedCarAlignsInMotionAndCrossesItsTunnel() {
        Simulation simulation = new Simulation(5, 400, 1, 1).withMishaps().withImus(number -> number == 5);
        List<Input> inputs = new ArrayList<>();
        simulation.inputs().forEachRemaining(inputs::add);
        assertThat(Outcome.of(inputs).solutions)
                .filteredOn(one -> one.vehicle().equals("car-5"))
                .hasSize(400)
                .allMatch(Solution::hasPosition)
                .filteredOn(one -> one.mode() == Mode.PREDICTED)
                .hasSizeGreaterThan(60)
                .allSatisfy(one -> assertThat(Outcome.position(one)
                                .minus(simulation.truthEcefM("car-5", one.gpsNs()))
                                .norm())
                        .isLessThan(min(30, one.hplM())));
    }

    private static List<Input> inputs() {
        return DRIVE.inputs("--imu", DRIVE.file("imu.csv.gz").toString());
    }

    /** Each batch comes 1.5 s later than it would. */
    private static List<Input> late(List<Input> inputs) {
        return inputs.stream()
                .map(input -> input.payload() instanceof Payload.Imu
                        ? new Input(input.topic(), input.key(), input.receivedAtMs() + 1500, input.payload())
                        : input)
                .sorted(Comparator.comparingLong(Input::receivedAtMs))
                .toList();
    }

    private static List<Input> changingSamples(UnaryOperator<ImuSample> change) {
        return inputs().stream()
                .map(input -> input.payload() instanceof Payload.Imu batch
                        ? new Input(
                                input.topic(),
                                input.key(),
                                input.receivedAtMs(),
                                new Payload.Imu(batch.samples().stream()
                                        .map(change)
                                        .filter(Objects::nonNull)
                                        .toList()))
                        : input)
                .toList();
    }

    /** What a sensor that is mounted at these angles reads. */
    private static ImuSample turned(ImuSample sample, Vector3 anglesRad) {
        Matrix3 mounting = Matrix3.ofAngles(anglesRad);
        return new ImuSample(
                sample.gpsNs(),
                mounting.transposedTimes(sample.forceMPerS2()),
                mounting.transposedTimes(sample.rateRadPerS()));
    }

    private static Arguments fault(String cause, UnaryOperator<ImuSample> change) {
        return Arguments.of(cause, change);
    }

    private static double sinceS(long gpsNs) {
        return GpsTime.seconds(gpsNs - DRIVING_GPS_NS);
    }
}
