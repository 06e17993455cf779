package io.fleetfix.cli;

import static io.fleetfix.cli.JobRig.byVehicle;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.JobOptions;
import io.fleetfix.pipeline.kafka.Ticks;
import io.fleetfix.pipeline.kafka.TopicPlan;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.EmbeddedFlink;
import io.fleetfix.service.OutputReader;
import io.fleetfix.service.Replay;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Inputs that arrive late, or not at all. */
@Timeout(300)
class BacklogTest {

    /** Ten minutes of one topic are there before the job sees the first record of the other. */
    @ParameterizedTest
    @EnumSource(Input.Topic.class)
    void oneInputFarAheadOfTheOtherChangesNothing(Input.Topic first) throws Exception {
        List<Input> inputs = new ArrayList<>();
        new Simulation(3, 600, 1, 2).inputs().forEachRemaining(inputs::add);
        Outcome expected = Outcome.of(inputs);
        Topics topics = new Topics(Broker.address(), "skew-" + UUID.randomUUID());
        Outcome actual = new Outcome();
        try (EmbeddedFlink flink = new EmbeddedFlink(3)) {
            CompletableFuture<Void> job = flink.submit(flink.graph(
                    JobOptions.live(topics, Settings.DEFAULT, TopicPlan.archive(2), DeliveryGuarantee.AT_LEAST_ONCE)));
            try (OutputReader output = new OutputReader(topics)) {
                send(topics, inputs, first);
                IntStream.range(0, 30).forEach(poll -> output.poll(actual));
                assertThat(actual.solutions).isEmpty();
                send(
                        topics,
                        inputs,
                        first == Input.Topic.CORRECTIONS ? Input.Topic.OBSERVATIONS : Input.Topic.CORRECTIONS);
                while (actual.solutions.size() < expected.solutions.size()) {
                    assertThat(job).isNotDone();
                    output.poll(actual);
                }
            }
        }
        assertThat(byVehicle(actual)).isEqualTo(byVehicle(expected));
    }

    @Test
    void anHourUploadedAtOnceIsSolvedWithItsOwnCorrections() throws IOException {
        List<Input> timely = new ArrayList<>();
        new Simulation(1, 3600, 1, 4).inputs().forEachRemaining(timely::add);
        long uploadMs = timely.get(timely.size() - 1).receivedAtMs() + 600_000;
        List<Input> late = timely.stream()
                .map(input -> input.topic() == Input.Topic.CORRECTIONS
                        ? input
                        : new Input(input.topic(), input.key(), uploadMs, input.payload()))
                .sorted(Comparator.comparingLong(Input::receivedAtMs))
                .toList();
        Outcome actual = new Outcome();
        new Replay(new Topics(Broker.address(), "unused"), Settings.DEFAULT, 2)
                .run(late.iterator(), actual, share -> {});

        assertThat(actual.rejects).isEmpty();
        assertThat(actual.solutions).hasSize(3600).allMatch(solution -> solution.mode() == Mode.PPP);
        // With no lag, a live epoch too sees every correction up to its own time.
        assertThat(actual.solutions).isEqualTo(Outcome.of(timely, Settings.DEFAULT.with("join.lag_s", "0")).solutions);
    }

    @Test
    void whenAllCorrectionsStopPositionsGoOnMarkedAndRecover() {
        List<Input> inputs = new ArrayList<>();
        Simulation simulation = new Simulation(1, 0, 1, 6);
        for (int second = -Simulation.LEAD_S; second < 600; second++) {
            boolean outage = second > 200 && second < 450;
            simulation.at(second).stream()
                    .filter(input -> !outage || input.topic() == Input.Topic.OBSERVATIONS)
                    .forEach(inputs::add);
        }
        Outcome outcome = Outcome.of(inputs);

        assertThat(outcome.solutions).hasSize(600).allMatch(Solution::hasPosition);
        assertThat(Stream.of(280, 300, 449, 453)
                        .map(second -> outcome.solutions.get(second).mode()))
                .containsExactly(Mode.PPP, Mode.BROADCAST, Mode.BROADCAST, Mode.PPP);
        assertThat(outcome.alerts(AlertKind.CORRECTIONS_STALE))
                .extracting(Alert::state)
                .containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
    }

    /** All to partition 0. The other partition has ticks alone. */
    private static void send(Topics topics, List<Input> inputs, Input.Topic which) {
        String topic = which == Input.Topic.CORRECTIONS ? topics.corrections() : topics.observations();
        try (KafkaProducer<byte[], byte[]> producer = topics.producer()) {
            for (Input input : inputs) {
                producer.send(Ticks.tick(topic, which == Input.Topic.CORRECTIONS ? 0 : 1, input.receivedAtMs()));
                if (input.topic() == which) {
                    producer.send(new ProducerRecord<>(
                            topic,
                            0,
                            input.receivedAtMs(),
                            input.key().getBytes(UTF_8),
                            Payloads.encode(input.payload())));
                }
            }
        }
    }
}
