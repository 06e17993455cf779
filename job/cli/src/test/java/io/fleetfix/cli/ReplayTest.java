package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.service.Replay;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Kafka and Flink must give the bytes that one process gives. */
@Timeout(300)
class ReplayTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void replayAndSolveWriteTheSameBytes(Drive drive) throws IOException {
        Cli.run(drive.command("solve"), "--out", folder.resolve("solve")).succeeded();
        Cli.run(
                        drive.command("replay"),
                        "--out",
                        folder.resolve("replay"),
                        "--kafka",
                        Broker.address(),
                        "--parallelism",
                        1 + drive.ordinal() % 3)
                .succeeded();
        for (String name : List.of("solutions.csv", "alerts.jsonl")) {
            assertThat(folder.resolve("replay").resolve(name))
                    .hasSameBinaryContentAs(folder.resolve("solve").resolve(name));
        }
        assertThat(Cli.rows(folder.resolve("replay/solutions.csv"))).hasSizeGreaterThan(30);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "estimator = diagraps-binary",
                "estimator = diagraps-global\nprofile = paper",
                "estimator = raps",
                "estimator = np",
                "estimator = mm",
                "estimator = raim",
                "estimator = ls",
                "multipath_states = true\ndouble_differences = true"
            })
    void everyMethodGivesTheSameThroughFlink(String configuration) throws IOException {
        Settings settings = Settings.parse(configuration);
        List<Input> inputs = JobRig.seconds(new Simulation(1, 0, 1, 1), 75, 90);
        Outcome actual = new Outcome();
        new Replay(new Topics(Broker.address(), "unused"), settings, 1).run(inputs.iterator(), actual, share -> {});
        assertThat(actual.solutions)
                .isEqualTo(Outcome.of(inputs, settings).solutions)
                .isNotEqualTo(Outcome.of(inputs).solutions);
    }

    @Test
    void aVehiclesRowsDoNotChangeBesideOtherVehicles() throws IOException {
        SimulatedDrive drive = SimulatedDrive.write(Files.createDirectory(folder.resolve("drive")), 40);
        SimulatedDrive other =
                SimulatedDrive.write(Files.createDirectory(folder.resolve("other")), 40, 2, Simulation.START_GPS_NS);
        Cli.run(drive.command("solve"), "--explain", "--out", folder.resolve("alone"))
                .succeeded();
        Cli.run(
                        drive.command("replay"),
                        "--explain",
                        "--out",
                        folder.resolve("fleet"),
                        "--kafka",
                        Broker.address(),
                        "--obs",
                        "a=" + drive.file("base.obs"),
                        "--obs",
                        "walker=" + other.file("rover.obs"),
                        "--obs",
                        "z=" + drive.file("rover.obs"))
                .succeeded();
        for (String name : List.of("solutions.csv", "signals.csv")) {
            List<String> fleet = Files.readAllLines(folder.resolve("fleet").resolve(name));
            List<String> alone = Files.readAllLines(folder.resolve("alone").resolve(name));
            assertThat(fleet.stream().filter(row -> row.startsWith("rover,")).toList())
                    .isEqualTo(alone.subList(1, alone.size()));
            assertThat(fleet.stream().skip(1).map(row -> row.split(",")[0]).distinct())
                    .containsExactly("a", "rover", "walker", "z");
        }
    }

    @Test
    void aFleetOfUbxBytesGivesTheSameFleetAlertsThroughFlink() throws IOException {
        List<Input> inputs = new ArrayList<>();
        new Simulation(5, 200, 1, 3).inputs().forEachRemaining(inputs::add);
        Outcome expected = Outcome.of(inputs);
        Outcome actual = new Outcome();
        new Replay(new Topics(Broker.address(), "unused"), Settings.DEFAULT, 3)
                .run(inputs.iterator(), actual, share -> {});

        assertThat(actual.solutions).hasSize(1000).containsExactlyInAnyOrderElementsOf(expected.solutions);
        assertThat(actual.alerts.stream().collect(Collectors.groupingBy(Alert::subject)))
                .isEqualTo(expected.alerts.stream().collect(Collectors.groupingBy(Alert::subject)));
        assertThat(actual.alerts(AlertKind.FLEET_SATELLITE_FAULT))
                .extracting(Alert::state)
                .containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
    }

    @Test
    void aWeakAntennaGivesTheSameWarningThroughFlink() throws IOException {
        Settings settings = Settings.parse("carrier = off");
        Simulation simulation = new Simulation(0, 1100, 1, 1).withoutSsr().withDecodedEpochs();
        List.of("sound", "weak").forEach(name -> simulation.withVehicle(name, Simulation.BASE_ECEF_M, Vector3.ZERO));
        List<Input> inputs = new ArrayList<>();
        simulation.inputs().forEachRemaining(input -> inputs.add(input.key().equals("weak") ? weakened(input) : input));
        Outcome actual = new Outcome();
        new Replay(new Topics(Broker.address(), "unused"), settings, 2).run(inputs.iterator(), actual, share -> {});

        assertThat(actual.alerts(AlertKind.WEAK_ANTENNA))
                .hasSize(1)
                .isEqualTo(Outcome.of(inputs, settings).alerts(AlertKind.WEAK_ANTENNA));
    }

    private static Input weakened(Input input) {
        Epoch epoch = ((Payload.Upload) input.payload()).epoch();
        List<Observation> signals = epoch.observations().stream()
                .map(one -> new Observation(
                        one.satellite(),
                        one.signal(),
                        one.codeM(),
                        one.phaseCycles(),
                        one.dopplerHz(),
                        one.cn0DbHz() - 10,
                        one.lockTimeS(),
                        one.halfCycle()))
                .toList();
        return new Input(
                input.topic(),
                input.key(),
                input.receivedAtMs(),
                new Payload.Upload(new Epoch(epoch.gpsNs(), signals), List.of()));
    }

    @Test
    void theDemoStartsItsOwnBrokerAndSaysThatItIsSimulated() {
        assertThat(Cli.run("demo").succeeded().out())
                .contains("Simulated", "1920 dgnss", "places agree that")
                .containsPattern("car-8 +240 +[01]\\.\\d cm");
    }
}
