package io.fleetfix.cli;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.min;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.analysis.simulation.Simulation;
import io.fleetfix.analysis.study.Drives;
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
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A simulated car with an IMU, whole and spoilt. */
@Timeout(300)
class ImuTest {
    private static final int SECONDS = 200;
    private static final Faults DRIVE = Faults.of(new Simulation(1, SECONDS, 1, 1).withImus(number -> true));
    private static final long MIDWAY_GPS_NS = Simulation.START_GPS_NS + 100 * NS_PER_S + NS_PER_S / 2;

    @TempDir
    Path folder;

    @Test
    void whenEpochsStopSolutionsGoOnAtTheirRateUpToTheLimit() {
        List<Input> inputs =
                Outcome.changingEpochs(DRIVE.inputs, epoch -> abs(sinceS(epoch.gpsNs()) - 15) < 15 ? null : epoch);
        Outcome outcome = Outcome.of(inputs, Faults.CODE_ONLY.with("imu.max_outage_s", "20"));
        List<Solution> tunnel = outcome.solutions.stream()
                .filter(one -> abs(sinceS(one.gpsNs()) - 15) < 15)
                .toList();
        assertThat(tunnel)
                .hasSizeBetween(19, 20)
                .allMatch(one -> one.mode() == Mode.PREDICTED && one.headingDeg() >= 0);
        assertThat(tunnel.get(18).hplM()).isGreaterThan(2 * tunnel.get(1).hplM());
        assertThat(outcome.misses(DRIVE.truth)).allMatch(Faults::isBounded);
        assertThat(outcome.solutions).extracting(Solution::gpsNs).isSorted();
        assertThat(outcome.rejects).isEmpty();
    }

    @Test
    void epochsWaitForSamplesThatComeLateAlsoInFlink() throws IOException {
        List<Input> late = late(DRIVE.inputs);
        assertThat(Outcome.of(late).solutions)
                .extracting(Solution::headingDeg)
                .filteredOn(Double::isFinite)
                .hasSizeGreaterThan(SECONDS - 20);

        // The link fails for 70 s just after an epoch, which only a deadline can then release.
        List<Input> broken = late.stream()
                .filter(input -> input.topic() == Input.Topic.CORRECTIONS
                        || abs(sinceS(GpsTime.ofUnixMs(input.receivedAtMs())) - 35) > 35)
                .toList();
        Outcome actual = new Outcome();
        new Replay(new Topics(Broker.address(), "unused"), Settings.DEFAULT, 2)
                .run(broken.iterator(), actual, share -> {});
        assertThat(actual.solutions)
                .isEqualTo(Outcome.of(broken).solutions)
                .anyMatch(one -> abs(sinceS(one.gpsNs()) + 0.5) < 0.25);
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                fault("in g", s -> new ImuSample(s.gpsNs(), s.forceMPerS2().times(1 / 9.81), s.rateRadPerS())),
                fault("gravity is not along", s -> turned(s, new Vector3(Math.PI, 0, 0))),
                fault("GPS time", s -> new ImuSample(s.gpsNs() - 18 * NS_PER_S, s.forceMPerS2(), s.rateRadPerS())),
                fault("stopped", s -> s.gpsNs() > MIDWAY_GPS_NS ? null : s));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aWrongImuIsNamedAndTheErrorStaysBounded(String cause, UnaryOperator<ImuSample> change) {
        Outcome outcome = Outcome.of(changingSamples(DRIVE.inputs, change), Faults.CODE_ONLY);
        assertThat(outcome.alerts(AlertKind.IMU_FAULT))
                .first()
                .extracting(Alert::message)
                .asString()
                .contains(cause);
        assertThat(outcome.misses(DRIVE.truth)).hasSizeGreaterThan(SECONDS - 5).allMatch(Faults::isBounded);
    }

    @Test
    void aMountingIsForItsVehicleAlone() {
        List<Input> inputs =
                changingSamples(DRIVE.inputs, sample -> turned(sample, new Vector3(Math.PI, 0, Math.PI / 2)));
        assertThat(Outcome.of(inputs, Settings.parse("imu.mounting_deg.car-1 = 180 0 90"))
                        .solutions
                        .get(150)
                        .headingDeg())
                .isCloseTo(Outcome.of(DRIVE.inputs).solutions.get(150).headingDeg(), within(1e-3));
        assertThat(Outcome.of(inputs, Settings.parse("imu.mounting_deg.other = 180 0 90"))
                        .alerts(AlertKind.IMU_FAULT))
                .isNotEmpty();
    }

    @Test
    void aMixedFleetReplaysToTheSameBytes() throws IOException {
        SimulatedDrive drive = SimulatedDrive.write(folder, 60);
        Path imu = table(0);
        for (String command : List.of("solve", "replay")) {
            Cli.run(
                            command.equals("solve")
                                    ? drive.command(command)
                                    : drive.command(command, "--kafka", Broker.address()),
                            "--obs",
                            "plain=" + drive.file(Drives.ROVER_FILE),
                            "--imu",
                            "rover=" + imu,
                            "--out",
                            folder.resolve(command))
                    .succeeded();
        }
        assertThat(folder.resolve("replay/solutions.csv"))
                .hasSameBinaryContentAs(folder.resolve("solve/solutions.csv"));
        assertThat(Cli.rows(folder.resolve("solve/solutions.csv")))
                .filteredOn(row -> !row.get("heading_deg").isEmpty())
                .hasSizeGreaterThan(40)
                .allMatch(row -> row.get("vehicle").equals("rover"));
    }

    @Test
    void filesThatAreNotThisVehiclesImuAreRefused() throws IOException {
        SimulatedDrive drive = SimulatedDrive.write(folder, 20);
        List<String> solve =
                drive.command("solve", "--out", folder.resolve("out").toString());
        Cli.run(solve, "--imu", "van=" + table(0)).refused("imu.csv", "van");
        Cli.run(solve, "--obs", table(0)).refused("--imu");
        Cli.run(solve, "--imu", drive.file("truth.csv")).refused("truth.csv");
        Cli.run(solve, "--imu", table(-10)).refused("another time");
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

    /** The first minute of samples as a file, dated so many weeks later. */
    private Path table(int weeks) throws IOException {
        List<String> lines = new ArrayList<>(
                List.of("gps_week,gps_tow,acc_x_mps2,acc_y_mps2,acc_z_mps2,gyro_x_radps,gyro_y_radps,gyro_z_radps"));
        for (Input input : DRIVE.inputs) {
            if (input.payload() instanceof Payload.Imu batch
                    && sinceS(batch.samples().get(0).gpsNs()) < -42) {
                for (ImuSample s : batch.samples()) {
                    Vector3 force = s.forceMPerS2();
                    Vector3 rate = s.rateRadPerS();
                    lines.add(String.format(
                            Locale.ROOT,
                            "%d,%.3f,%f,%f,%f,%f,%f,%f",
                            GpsTime.week(s.gpsNs()) + weeks,
                            GpsTime.secondsOfWeek(s.gpsNs()),
                            force.x(),
                            force.y(),
                            force.z(),
                            rate.x(),
                            rate.y(),
                            rate.z()));
                }
            }
        }
        return Files.write(folder.resolve("imu.csv"), lines);
    }

    /** Each batch comes 0.7 s later than it would. */
    private static List<Input> late(List<Input> inputs) {
        return inputs.stream()
                .map(input -> input.payload() instanceof Payload.Imu
                        ? new Input(input.topic(), input.key(), input.receivedAtMs() + 700, input.payload())
                        : input)
                .sorted(Comparator.comparingLong(Input::receivedAtMs))
                .toList();
    }

    static List<Input> changingSamples(List<Input> inputs, UnaryOperator<ImuSample> change) {
        return inputs.stream()
                .map(input -> input.payload() instanceof Payload.Imu batch
                        ? new Input(
                                input.topic(),
                                input.key(),
                                input.receivedAtMs(),
                                new Payload.Imu(
                                        batch.samples().stream()
                                                .map(change)
                                                .filter(Objects::nonNull)
                                                .toList(),
                                        batch.wheels()))
                        : input)
                .toList();
    }

    /** What a sensor that is mounted at these angles reads. */
    static ImuSample turned(ImuSample sample, Vector3 anglesRad) {
        Matrix3 mounting = Matrix3.ofAngles(anglesRad);
        return new ImuSample(
                sample.gpsNs(),
                mounting.transposedTimes(sample.forceMPerS2()),
                mounting.transposedTimes(sample.rateRadPerS()));
    }

    static Arguments fault(String cause, UnaryOperator<ImuSample> change) {
        return Arguments.of(cause, change);
    }

    private static double sinceS(long gpsNs) {
        return GpsTime.seconds(gpsNs - MIDWAY_GPS_NS);
    }
}
