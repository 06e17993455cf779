package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.history.History;
import io.fleetfix.service.history.Recorder;
import io.fleetfix.service.history.Span;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(300)
class ForgetTest {
    private static final int SECONDS = 20;

    @TempDir
    Path folder;

    @Test
    void theJobClearsAnErasedVehiclesAlertsAndKeepsNothingOfIt() {
        List<Input> inputs = JobRig.seconds(new Simulation(1, 0, 1, 1), -10, 5);
        Outcome outcome = new Outcome();
        LocalRun run = new LocalRun(Settings.DEFAULT, outcome);
        inputs.forEach(run::accept);
        long silentMs = inputs.get(inputs.size() - 1).receivedAtMs() + 100_000;
        run.accept(new Input(
                Input.Topic.OBSERVATIONS, "car-1", silentMs, Payloads.decode(Payloads.encode(new Payload.Forget()))));

        assertThat(run.states()).isEmpty();
        assertThat(outcome.alerts(AlertKind.VEHICLE_SILENT))
                .extracting(Alert::state)
                .containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
    }

    @Test
    void nothingOfAVehicleIsLeftOrComesBackFromTheTopics() throws Exception {
        DataFolder data = new DataFolder(folder.resolve("data"));
        Cli.run("token", "issue", "car-1", "car-2", "--data", data.path()).succeeded();
        try (JobRig rig = new JobRig(Broker.address(), Settings.DEFAULT, DeliveryGuarantee.AT_LEAST_ONCE, folder)) {
            List<String> where = List.of("--kafka", Broker.address(), "--prefix", rig.topics.prefix());
            rig.send(JobRig.seconds(new Simulation(2, 0, 1, 1), -10, SECONDS));
            rig.start(1);
            rig.awaitSolutions(2 * SECONDS);
            rig.kill();
            record(rig.topics, data.history());
            Cli.run("availability", "--data", data.path(), "--out", folder.resolve("before"))
                    .succeeded();
            assertThat(data.history()).isDirectoryRecursivelyContaining("glob:**/summaries-2/hour-*");
            Cli.run(List.of("vehicle", "set", "car-2", "carrier=off"), where.toArray())
                    .succeeded();

            assertThat(Cli.run(List.of("forget", "car-2", "--data", data.path().toString()), where.toArray())
                            .succeeded()
                            .out())
                    .contains("raw record stays on a topic that has no limit", "alert will have left the topics by 20");

            assertThat(vehiclesIn(data.history())).containsOnly("car-1").hasSize(SECONDS);
            Cli.run("availability", "--data", data.path(), "--out", folder.resolve("after"))
                    .succeeded();
            assertThat(folder.resolve("after/availability.html"))
                    .content()
                    .contains("car-1")
                    .doesNotContain("car-2");
            assertThat(Cli.run("token", "list", "--data", data.path()).out())
                    .contains("car-1")
                    .doesNotContain("car-2");
            assertThat(Cli.run(List.of("vehicle", "list"), where.toArray())
                            .succeeded()
                            .out())
                    .isEmpty();
            Cli.run(List.of("export", "--raw", "--out", folder + "/export"), where.toArray())
                    .succeeded();
            assertThat(folder.resolve("export"))
                    .isDirectoryContaining("glob:**/car-1.ubx")
                    .isDirectoryNotContaining("glob:**/car-2*");
            assertThat(folder.resolve("export/published/solutions.csv"))
                    .content()
                    .doesNotContain("car-2");

            // A recorder that is behind, here by all of the topic.
            Path lagging = Files.createDirectories(folder.resolve("lagging"));
            Files.copy(data.history().resolve("forgotten.json"), lagging.resolve("forgotten.json"));
            record(rig.topics, lagging);
            assertThat(vehiclesIn(lagging)).containsOnly("car-1").hasSize(SECONDS);
        }
    }

    private static void record(Topics topics, Path history) throws IOException {
        try (Recorder recorder = new Recorder(topics, history, Duration.ofDays(1), false, line -> {})) {
            assertThat(recorder.catchUp(Duration.ofMinutes(1))).isTrue();
        }
    }

    private static List<String> vehiclesIn(Path history) throws IOException {
        Outcome stored = new Outcome();
        new History(history).read(Set.of(), Span.ALWAYS, stored);
        return stored.solutions.stream().map(Solution::vehicle).toList();
    }
}
