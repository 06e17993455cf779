package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The broker's clock is ten minutes behind from the start. */
class SlowClockTest {

    private static final long BEHIND_MS = 600_000;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void positionsAreWhatTheyWouldHaveBeenAndTheClockIsBlamed(boolean base) {
        Simulation simulation = new Simulation(1, 0, 1, 3);
        List<Input> drive =
                JobRig.seconds(base ? simulation.withBase().withoutSsr() : simulation, -Simulation.LEAD_S, 40);

        Outcome outcome = Outcome.of(stampedEarly(drive));

        assertThat(outcome.rejects).isEmpty();
        assertThat(outcome.solutions).hasSize(40).noneMatch(Solution::late);
        assertThat(outcome.solutions)
                .extracting(Solution::mode, Solution::carrier)
                .isEqualTo(Outcome.of(drive).solutions.stream()
                        .map(one -> tuple(one.mode(), one.carrier()))
                        .toList());
        assertThat(outcome.alerts(AlertKind.TIME_JUMP)).isEmpty();
        assertThat(outcome.alerts(AlertKind.SERVER_CLOCK))
                .singleElement()
                .extracting(Alert::message)
                .asString()
                .contains("s behind GNSS time");
    }

    @Test
    void aLogThatReachesThePresentIsSolved() {
        List<Input> drive = JobRig.seconds(new Simulation(1, 0, 1, 3), -Simulation.LEAD_S, 20);
        List<Input> sent = new ArrayList<>(drive.stream()
                .filter(one -> one.topic() == Input.Topic.CORRECTIONS)
                .toList());
        long endMs = drive.get(drive.size() - 1).receivedAtMs() + 5000;
        sent.add(new Input(
                Input.Topic.OBSERVATIONS, "car-1", endMs, new Payload.LogPiece("log", JobRig.log(drive), true)));

        Outcome outcome = Outcome.of(stampedEarly(sent));

        assertThat(outcome.rejects).isEmpty();
        assertThat(outcome.solutions).hasSize(20).allMatch(Solution::hasPosition);
    }

    @Test
    void aReceiverWhoseTagsAreTenMinutesAheadIsStillAtFault() {
        List<Input> sent = new ArrayList<>(JobRig.seconds(new Simulation(1, 0, 1, 3), -Simulation.LEAD_S, 0));
        for (Input input : JobRig.seconds(new Simulation(1, 0, 1, 3), 0, 10)) {
            sent.add(
                    input.payload() instanceof Payload.Bytes frame
                            ? new Input(
                                    input.topic(),
                                    input.key(),
                                    input.receivedAtMs(),
                                    new Payload.Bytes(retagged(frame.bytes())))
                            : input);
        }

        Outcome outcome = Outcome.of(sent);

        assertThat(outcome.solutions).isEmpty();
        assertThat(outcome.alerts(AlertKind.TIME_JUMP)).hasSize(1);
    }

    /** An RXM-RAWX frame has its time of week after six bytes, and ends with a Fletcher sum. */
    private static byte[] retagged(byte[] rawx) {
        ByteBuffer frame = ByteBuffer.wrap(rawx.clone()).order(ByteOrder.LITTLE_ENDIAN);
        frame.putDouble(6, frame.getDouble(6) + BEHIND_MS / 1000.0);
        int first = 0;
        int second = 0;
        for (int i = 2; i < rawx.length - 2; i++) {
            first += frame.get(i);
            second += first;
        }
        return frame.put(rawx.length - 2, (byte) first)
                .put(rawx.length - 1, (byte) second)
                .array();
    }

    private static List<Input> stampedEarly(List<Input> inputs) {
        return inputs.stream()
                .map(one -> new Input(one.topic(), one.key(), one.receivedAtMs() - BEHIND_MS, one.payload()))
                .toList();
    }
}
