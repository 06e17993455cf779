package io.fleetfix.cli;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.min;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.analysis.study.Drives;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.Replay;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** IMU samples through the commands and through Flink. */
@Timeout(300)
class ImuInputTest {
    private static final int SECONDS = 200;
    private static final Faults DRIVE = Faults.of(new Simulation(1, SECONDS, 1, 1).withImus(number -> true));
    private static final long MIDWAY_GPS_NS = Simulation.START_GPS_NS + 100 * NS_PER_S + NS_PER_S / 2;

    @TempDir
    Path folder;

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
    void aTablesWheelColumnMayHaveEmptyCells() throws IOException {
        SimulatedDrive drive = SimulatedDrive.write(folder, 5);
        String time =
                GpsTime.week(Simulation.START_GPS_NS) + "," + (long) GpsTime.secondsOfWeek(Simulation.START_GPS_NS);
        Path table = Files.write(
                folder.resolve("imu.csv"),
                List.of(
                        "gps_week,gps_tow,acc_x_mps2,acc_y_mps2,acc_z_mps2,gyro_x_radps,gyro_y_radps,gyro_z_radps,Wheel speed (km/h)",
                        time + ".00,0,0,-9.8,0,0,0,36",
                        time + ".02,0,0,-9.8,0,0,0,",
                        time + ".04,0,0,-9.8,0,0,0,-18"));

        assertThat(Drive.read(
                        "--obs",
                        drive.file(Drives.ROVER_FILE).toString(),
                        "--nav",
                        drive.file("broadcast.nav").toString(),
                        "--imu",
                        table.toString()))
                .map(Input::payload)
                .filteredOn(Payload.Imu.class::isInstance)
                .first()
                .isInstanceOfSatisfying(Payload.Imu.class, batch -> {
                    assertThat(batch.samples()).hasSize(3);
                    assertThat(batch.wheels())
                            .map(one -> Math.round(one.speed()))
                            .containsExactly(10L, -5L);
                });
    }

    @Test
    void theStudyOfARealDriveBridgesOutagesOfTenSeconds() throws IOException {
        Cli.run(
                        Drive.TOKYO.command("study"),
                        "outages",
                        "--imu",
                        Drive.TOKYO.file("imu.csv.gz"),
                        "--truth",
                        Drive.TOKYO.file("truth.csv"),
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

    private static double sinceS(long gpsNs) {
        return GpsTime.seconds(gpsNs - MIDWAY_GPS_NS);
    }
}
