package io.fleetfix.cli;

import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.cli.release.Fixtures;
import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.Ticks;
import io.fleetfix.pipeline.kafka.TopicAdmin;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.pipeline.wire.Reject;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.EmbeddedFlink;
import io.fleetfix.service.OutputReader;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The unbounded job, with the broker's own time, its own ticks and exactly-once output. */
@Timeout(300)
class LiveJobTest {
    private static final Settings SETTINGS =
            Settings.DEFAULT.with("vehicle.silent_after_s", "3600").with("join.lag_s", "0");

    @Test
    void ubxBytesCutAnywhereGiveTheSamePositionsAcrossASavepointAndRescaling(@TempDir Path savepoints)
            throws Exception {
        List<Input> inputs = JobRig.seconds(new Simulation(1, 0, 1, 1), -Simulation.LEAD_S, 70);
        List<Payload> corrections = inputs.stream()
                .map(Input::payload)
                .filter(Payload.Corrections.class::isInstance)
                .toList();
        byte[] log = JobRig.log(inputs);
        long nowMs = System.currentTimeMillis();
        List<Solution> expected = Outcome.of(
                        Stream.concat(
                                        corrections.stream()
                                                .map(one -> new Input(Input.Topic.CORRECTIONS, "ssr", nowMs, one)),
                                        Stream.of(new Input(
                                                Input.Topic.OBSERVATIONS, "walker", nowMs, new Payload.Bytes(log))))
                                .toList(),
                        SETTINGS)
                .solutions;
        Topics topics = new Topics(Broker.address(), "live-" + UUID.randomUUID());
        JobOptions options = JobOptions.live(topics, SETTINGS, TopicPlan.live(2), DeliveryGuarantee.EXACTLY_ONCE);
        new TopicAdmin(topics).prepare(options.plan());
        Outcome actual = new Outcome();
        int half = log.length / 2 + 1;

        try (KafkaProducer<byte[], byte[]> producer = topics.producer();
                OutputReader output = new OutputReader(topics)) {
            for (Payload one : corrections) {
                send(producer, topics.corrections(), "ssr", Payloads.encode(one));
            }
            String savepoint;
            try (EmbeddedFlink flink = new EmbeddedFlink(1)) {
                JobGraph job = flink.graph(options);
                CompletableFuture<Void> running = flink.submit(job);
                sendInPieces(producer, topics, log, 0, half);
                await(running, output, actual, () -> !actual.solutions.isEmpty());
                savepoint = Fixtures.stop(flink, job, savepoints);
            }
            try (EmbeddedFlink flink = new EmbeddedFlink(3)) {
                JobGraph job = flink.graph(options);
                job.setSavepointRestoreSettings(SavepointRestoreSettings.forPath(savepoint));
                CompletableFuture<Void> running = flink.submit(job);
                byte[] avro =
                        Payloads.encode(new Payload.Upload(new Epoch(GpsTime.ofWeek(6200, 0), List.of()), List.of()));
                send(producer, topics.observations(), "future", avro);
                send(producer, topics.observations(), "cut", Arrays.copyOf(avro, 13));
                send(producer, topics.observations(), null, avro);
                send(producer, topics.corrections(), "noise", "not a correction".getBytes(UTF_8));
                sendInPieces(producer, topics, log, half, log.length);
                await(
                        running,
                        output,
                        actual,
                        () -> actual.solutions.size() >= expected.size()
                                && actual.rejects.size() >= 4
                                && !actual.alerts(AlertKind.TIME_JUMP).isEmpty());
            }
        }
        assertThat(actual.solutions)
                .isEqualTo(expected)
                .filteredOn(Solution::hasPosition)
                .hasSizeGreaterThan(60);
        assertThat(String.join("\n", actual.rejects))
                .contains(
                        "future: the epoch of 2098",
                        "cut: the Avro record is cut off",
                        "has no key",
                        "noise: not an intact");
    }

    /** The sender plays the broker's clock. Records without a key show their time in their rejects. */
    @Test
    void aClockThatStepsBackDoesNotTurnAPartitionsTimeBackEvenInAnotherTask(@TempDir Path savepoints) throws Exception {
        Topics topics = new Topics(Broker.address(), "clock-" + UUID.randomUUID());
        JobOptions options = JobOptions.live(topics, SETTINGS, TopicPlan.archive(2), DeliveryGuarantee.AT_LEAST_ONCE);
        new TopicAdmin(topics).prepare(options.plan());
        long startMs = System.currentTimeMillis() - 1000;
        SavepointRestoreSettings from = SavepointRestoreSettings.none();
        List<String> seen = new ArrayList<>();

        try (KafkaProducer<byte[], byte[]> producer = topics.producer();
                KafkaConsumer<byte[], byte[]> rejects = topics.consumer()) {
            rejects.assign(Topics.partitions(rejects, topics.rejects()));
            for (int tasks = 1; tasks <= 2; tasks++) {
                // Each is a partition and a time.
                for (int[] sent : tasks == 1
                        ? new int[][] {{0, 50}, {0, 20}, {1, 30}}
                        : new int[][] {{0, 40}, {1, 10}, {1, 35}}) {
                    producer.send(new ProducerRecord<>(
                                    topics.observations(), sent[0], startMs + sent[1], null, new byte[1]))
                            .get();
                }
                if (tasks == 2) {
                    // A tick gives no reject, but moves the time too.
                    producer.send(Ticks.tick(topics.observations(), 1, startMs + 60));
                    producer.send(new ProducerRecord<>(topics.observations(), 1, startMs + 45, null, new byte[1]))
                            .get();
                }
                try (EmbeddedFlink flink = new EmbeddedFlink(tasks)) {
                    JobGraph job = flink.graph(options);
                    job.setSavepointRestoreSettings(from);
                    CompletableFuture<Void> running = flink.submit(job);
                    while (seen.size() < (tasks == 1 ? 3 : 7)) {
                        assertThat(running).isNotDone();
                        for (ConsumerRecord<byte[], byte[]> record : rejects.poll(Duration.ofMillis(100))) {
                            Reject reject = Codec.of(Reject.class).fromSingleObject(record.value());
                            seen.add(reject.partition() + "/" + reject.offset() + " at "
                                    + (reject.receivedAtMs() - startMs));
                        }
                    }
                    from = SavepointRestoreSettings.forPath(Fixtures.stop(flink, job, savepoints));
                }
            }
        }
        assertThat(seen)
                .containsExactlyInAnyOrder(
                        "0/0 at 50", "0/1 at 50", "0/2 at 50", "1/0 at 30", "1/1 at 30", "1/2 at 35", "1/4 at 60");
    }

    @Test
    void theLiveJobRefusesTopicsWhoseTimeASenderCouldSet() throws IOException {
        Topics topics = new Topics(Broker.address(), "archive-" + UUID.randomUUID());
        new TopicAdmin(topics).prepare(TopicPlan.archive(1));
        assertThatThrownBy(() -> new TopicAdmin(topics).prepare(TopicPlan.live(1)))
                .hasMessageContainingAll(topics.observations(), "LogAppendTime");
    }

    private static void await(
            CompletableFuture<Void> job, OutputReader output, Results results, Supplier<Boolean> done) {
        while (!done.get()) {
            assertThat(job).isNotDone();
            output.poll(results);
        }
    }

    private static void sendInPieces(
            KafkaProducer<byte[], byte[]> producer, Topics topics, byte[] log, int from, int to) throws Exception {
        Random random = new Random(from);
        for (int at = from; at < to; ) {
            int end = min(to, at + 1 + random.nextInt(3000));
            send(
                    producer,
                    topics.observations(),
                    "walker",
                    Payloads.encode(new Payload.Bytes(Arrays.copyOfRange(log, at, end))));
            at = end;
        }
    }

    private static void send(KafkaProducer<byte[], byte[]> producer, String topic, String key, byte[] value)
            throws Exception {
        producer.send(new ProducerRecord<>(topic, key == null ? null : key.getBytes(UTF_8), value))
                .get();
    }
}
