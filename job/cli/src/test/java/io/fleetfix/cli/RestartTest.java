package io.fleetfix.cli;

import static io.fleetfix.cli.JobRig.byVehicle;
import static io.fleetfix.cli.JobRig.seconds;
import static org.apache.flink.connector.base.DeliveryGuarantee.AT_LEAST_ONCE;
import static org.apache.flink.connector.base.DeliveryGuarantee.EXACTLY_ONCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.fleetfix.pipeline.kafka.Snapshots;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.kafka.WithoutState;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.pipeline.wire.SnapshotPiece;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.EmbeddedKafka;
import io.fleetfix.service.Replay;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TransactionalIdNotFoundException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What operators and brokers do to a job between two runs. */
@Timeout(400)
class RestartTest {
    @TempDir
    Path folder;

    @Test
    void aJobThatEndsLeavesNoKafkaClientBehind() throws Exception {
        try (JobRig rig = new JobRig(Broker.address(), Settings.DEFAULT, EXACTLY_ONCE, folder)) {
            List<Thread> before = adminThreads();
            rig.send(JobRig.seconds(new Simulation(1, 0, 1, 1), -10, 5));
            rig.start(1);
            rig.awaitSolutions(1);
            rig.kill();

            for (Thread thread : adminThreads()) {
                if (!before.contains(thread)) {
                    thread.join(20_000);
                    assertThat(thread.isAlive()).as(thread.getName()).isFalse();
                }
            }
        }
    }

    private static List<Thread> adminThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("kafka-admin-client"))
                .toList();
    }

    @Test
    void withoutItsStateTheJobRefusesToPublishAgainUntilItIsToldWhatToDo() throws Exception {
        Simulation simulation = new Simulation(1, 0, 1, 1);
        try (JobRig rig = new JobRig(Broker.address(), Settings.DEFAULT, AT_LEAST_ONCE, folder)) {
            rig.send(seconds(simulation, -10, 10));
            rig.start(1);
            rig.awaitSolutions(10);
            rig.kill();

            assertThatThrownBy(rig.start(1)::join).rootCause().hasMessageContaining("--without-state skip");
            rig.kill();

            rig.options = rig.options.with(WithoutState.SKIP);
            rig.start(1);
            // What is sent before the source has looked for the topic's end is skipped too.
            for (int second = 10; rig.seen.solutions.size() == 10; second++) {
                rig.send(seconds(simulation, second, second + 1));
                rig.poll();
            }
            assertThat(rig.seen.solutions).extracting(Solution::gpsNs).doesNotHaveDuplicates();
        }
    }

    @Test
    void outputThatTheBrokerAbortedIsPublishedOnceADrainIsHarmlessAndAnOutdatedSavepointIsRefused() throws Exception {
        List<Input> all = seconds(new Simulation(2, 0, 1, 1), -10, 20);
        List<Input> first = all.stream()
                .filter(one -> one.receivedAtMs() < all.get(0).receivedAtMs() + 20_000)
                .toList();
        Outcome expected = Outcome.of(all);
        try (JobRig rig = new JobRig(Broker.address(), Settings.DEFAULT, EXACTLY_ONCE, folder);
                Admin admin = new TopicAdmin(rig.topics).admin()) {
            rig.checkpointEvery = Duration.ofHours(1);
            rig.send(first);
            rig.start(2);
            rig.awaitUncommitted(Outcome.of(first).solutions.size());
            rig.crashBeforeCommitting();
            SavepointRestoreSettings outdated = rig.from;
            // This is what the broker does when a transaction's time is up.
            admin.fenceProducers(admin.listTransactions().all().get().stream()
                            .map(TransactionListing::transactionalId)
                            .filter(id -> id.startsWith(rig.topics.prefix()))
                            .toList())
                    .all()
                    .get();

            rig.checkpointEvery = Duration.ofSeconds(1);
            rig.start(1);
            rig.awaitSolutions(Outcome.of(first).solutions.size());
            rig.drain();

            rig.send(all.subList(first.size(), all.size()));
            rig.start(1);
            rig.awaitSolutions(expected.solutions.size());
            rig.stop();
            assertThat(byVehicle(rig.seen)).isEqualTo(byVehicle(expected));
            assertThat(rig.seen.alerts).containsExactlyInAnyOrderElementsOf(expected.alerts);

            rig.from = outdated;
            assertThatThrownBy(rig.start(1)::join)
                    .rootCause()
                    .hasMessageContainingAll("is outdated", "--without-state reprocess");
        }
    }

    /** The broker is forgetful only while the job is down, or a slow machine would lose a running job's transactions. */
    @Test
    void aSavepointIsRestoredAfterTheBrokerHasForgottenItsTransactions() throws Exception {
        Simulation simulation = new Simulation(1, 0, 1, 1);
        EmbeddedKafka kafka = broker(0, Duration.ofDays(7));
        int port = Integer.parseInt(kafka.address().split(":")[1]);
        try (JobRig rig = new JobRig(kafka.address(), Settings.DEFAULT, EXACTLY_ONCE, folder)) {
            // So the savepoint itself holds the transaction with the solutions.
            rig.checkpointEvery = Duration.ofHours(1);
            rig.send(seconds(simulation, -10, 10));
            rig.start(1);
            rig.awaitUncommitted(10);
            rig.stop();

            List<String> ids;
            try (Admin admin = new TopicAdmin(rig.topics).admin()) {
                ids = admin.listTransactions().all().get().stream()
                        .map(TransactionListing::transactionalId)
                        .toList();
            }
            assertThat(ids).isNotEmpty();
            kafka.close();
            kafka = broker(port, Duration.ofMillis(500));
            awaitForgotten(rig.topics, ids);
            kafka.close();
            kafka = broker(port, Duration.ofDays(7));

            rig.send(seconds(simulation, 10, 20));
            rig.start(1);
            rig.awaitUncommitted(20);
            rig.stop();
            rig.awaitSolutions(20);
            assertThat(rig.seen.solutions)
                    .hasSize(20)
                    .extracting(Solution::gpsNs)
                    .doesNotHaveDuplicates();
        } finally {
            kafka.close();
        }
    }

    /** Each is asked for by its id, because a broker that has just started lists none before it has loaded them. */
    private static void awaitForgotten(Topics topics, List<String> ids) throws InterruptedException {
        try (Admin admin = new TopicAdmin(topics).admin()) {
            for (String id : ids) {
                while (ExceptionUtils.indexOfType(
                                catchThrowable(() -> admin.describeTransactions(List.of(id))
                                        .all()
                                        .get()),
                                TransactionalIdNotFoundException.class)
                        < 0) {
                    Thread.sleep(100);
                }
            }
        }
    }

    private EmbeddedKafka broker(int port, Duration memory) throws IOException {
        return new EmbeddedKafka(
                folder.resolve("kafka"),
                port,
                Map.of(
                        "controlled.shutdown.enable", "true",
                        "transactional.id.expiration.ms", Long.toString(memory.toMillis()),
                        "transaction.remove.expired.transaction.cleanup.interval.ms", "200"));
    }

    @Test
    void inputThatRetentionTookWhileTheJobWasDownIsReported() throws Exception {
        Simulation simulation = new Simulation(1, 0, 1, 1);
        try (JobRig rig = new JobRig(Broker.address(), Settings.DEFAULT, AT_LEAST_ONCE, folder);
                Admin admin = new TopicAdmin(rig.topics).admin()) {
            rig.send(seconds(simulation, -10, 10));
            rig.start(1);
            rig.awaitSolutions(10);
            rig.stop();
            rig.send(seconds(simulation, 10, 20));
            admin.deleteRecords(
                            Map.of(new TopicPartition(rig.topics.corrections(), 0), RecordsToDelete.beforeOffset(-1)))
                    .all()
                    .get();
            rig.send(seconds(simulation, 20, 30));

            rig.start(1);
            rig.await(() -> rig.seen.solutions.size() == 30
                    && rig.seen.alerts(AlertKind.INPUT_LOST).size() == 2);
            List<Alert> lost = rig.seen.alerts(AlertKind.INPUT_LOST);
            assertThat(lost).extracting(Alert::state).containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
            assertThat(lost).extracting(Alert::id).containsOnly(lost.get(0).id());
            // Two batches of corrections and a tick.
            assertThat(lost.get(0).message())
                    .contains(
                            "lost or deleted 3 records of " + rig.topics.corrections(),
                            "between 2025-06-02T11:59:51.100Z and 2025-06-02T12:00:02.100Z");
        }
    }

    @Test
    void rtkAndBacklogsGoOnBitForBitAcrossASavepointAndARescale() throws Exception {
        Simulation simulation = new Simulation(3, 0, 1, 5).withBase().withoutSsr();
        List<Input> all = LateDataTest.withOutage(seconds(simulation, -10, 75), "car-2", 20, 35);
        Outcome expected = Outcome.of(all);
        int half = all.size() * 3 / 5;
        try (JobRig rig = new JobRig(Broker.address(), Settings.DEFAULT, EXACTLY_ONCE, folder)) {
            rig.send(all.subList(0, half));
            rig.start(1);
            rig.awaitSolutions(Outcome.of(all.subList(0, half)).solutions.size());
            assertThat(rig.seen.solutions).filteredOn(Solution::late).hasSizeBetween(1, 14);
            rig.stop();
            rig.send(all.subList(half, all.size()));
            rig.start(3);
            rig.awaitSolutions(225);

            assertThat(byVehicle(rig.seen)).isEqualTo(byVehicle(expected));
            assertThat(rig.seen.solutions)
                    .filteredOn(one -> one.carrier() == Carrier.FIXED)
                    .hasSizeGreaterThan(180);
        }
    }

    /** CLAS's atmosphere is in the job's state at the stop, and so is one of the slow vehicle's epochs. */
    @ParameterizedTest
    @EnumSource(names = {"FUJISAWA_CLAS", "LAOS"})
    void aRecordedDriveGoesOnBitForBitAcrossASavepointAndARescale(Drive drive) throws Exception {
        List<Input> inputs = drive.inputs();
        List<Input> epochs = inputs.stream()
                .filter(one -> one.topic() == Input.Topic.OBSERVATIONS)
                .toList();
        int half = inputs.indexOf(epochs.get(20)) + 1;
        List<Input> all = inputs.subList(0, inputs.indexOf(epochs.get(41)) + 1);
        try (JobRig rig = new JobRig(Broker.address(), Settings.DEFAULT, EXACTLY_ONCE, folder)) {
            rig.send(all.subList(0, half));
            rig.start(1);
            rig.awaitSolutions(20);
            rig.stop();
            rig.send(all.subList(half, all.size()));
            rig.start(3);
            rig.awaitSolutions(40);

            assertThat(rig.seen.solutions.subList(0, 40))
                    .isEqualTo(Outcome.of(all).solutions.subList(0, 40))
                    .filteredOn(one -> one.carrier() == Carrier.FIXED)
                    .hasSizeGreaterThan(30);
        }
    }

    /** The vehicle's settings and its ephemerides come hours before the snapshots, so only those can bring them. */
    @Test
    void aRunFromPublishedStatesGivesWhatTheJobGave() throws Exception {
        Simulation simulation = new Simulation(1, 0, 1, 2);
        int lateS = 3 * 3600 + 600;
        List<Input> all = new ArrayList<>(seconds(simulation, -10, 0));
        all.add(new Input(
                Input.Topic.OBSERVATIONS,
                "car-1",
                all.get(0).receivedAtMs() + 9000,
                new Payload.VehicleSettings("integrity.risk = 1e-6")));
        IntStream.rangeClosed(1, lateS / 300 - 1).forEach(count -> all.addAll(simulation.at(300 * count)));
        all.addAll(seconds(simulation, lateS, lateS + 60));
        long fromMs = all.get(all.size() - 1).receivedAtMs() - 20_000;
        Settings settings = Settings.DEFAULT.with("state_every_s", "10");

        try (JobRig rig = new JobRig(Broker.address(), settings, AT_LEAST_ONCE, folder)) {
            rig.send(all);
            rig.start(1);
            rig.awaitSolutions(Outcome.of(all).solutions.size());
            rig.stop();

            Snapshots.Start car = lastStateOfTheVehicle(rig.topics, fromMs);
            Snapshots.Start corrections = new Snapshots(rig.topics).ofCorrections(car.atMs());
            assertThat(car.atMs()).isBetween(fromMs - 10_000, fromMs);
            assertThat(corrections.atMs()).isGreaterThan(all.get(0).receivedAtMs());
            List<Input> export = new ArrayList<>();
            export.add(new Input(
                    Input.Topic.CORRECTIONS, "corrections", corrections.atMs(), Payloads.decode(corrections.value())));
            export.add(new Input(Input.Topic.OBSERVATIONS, "car-1", car.atMs(), Payloads.decode(car.value())));
            all.stream()
                    .filter(one ->
                            one.receivedAtMs() >= (one.topic() == Input.Topic.CORRECTIONS ? corrections : car).atMs())
                    .forEach(export::add);
            export.sort(Comparator.comparingLong(Input::receivedAtMs).thenComparing(Input::topic));

            List<Solution> solved = Outcome.of(export).solutions;
            assertThat(solved).hasSizeBetween(21, 31).allMatch(one -> one.mode() == Mode.PPP);
            assertThat(rig.seen.solutions).endsWith(solved.toArray(Solution[]::new));
            Outcome replayed = new Outcome();
            new Replay(rig.topics, settings, 1).run(export.iterator(), replayed, share -> {});
            assertThat(replayed.solutions).isEqualTo(solved);
        }
    }

    private static Snapshots.Start lastStateOfTheVehicle(Topics topics, long byMs) {
        Snapshots.Start last = null;
        try (KafkaConsumer<byte[], byte[]> consumer = topics.consumer()) {
            consumer.assign(Topics.partitions(consumer, topics.states()));
            while (true) {
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
                    SnapshotPiece piece = Codec.of(SnapshotPiece.class).fromSingleObject(record.value());
                    if (piece.vehicle().equals("car-1")) {
                        if (piece.atMs() > byMs) {
                            return last;
                        }
                        last = new Snapshots.Start(piece.atMs(), piece.bytes());
                    }
                }
            }
        }
    }
}
