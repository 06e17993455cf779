package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.Collected.ms;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Collected;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimelineTest {
    private final Timeline timeline = new Timeline(Settings.DEFAULT, new CorrectionStore(Settings.DEFAULT));
    private final Collected out = new Collected();
    private TimelineState state;

    @Test
    void everyEpochGetsASolutionAndNoFixIsRaisedOnce() {
        IntStream.range(0, 30).forEach(second -> send(second, second));
        assertThat(out.solutions).hasSize(30).noneMatch(Solution::hasPosition);
        assertThat(out.changes(AlertKind.NO_FIX)).containsExactly("RAISED@5");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void silenceIsTheSameWhetherATimerOrTheNextRecordFindsIt(boolean timer) {
        send(0, 0);
        assertThat(timeline.nextDeadlineMs(state)).isEqualTo(ms(60));
        if (timer) {
            state = timeline.advanceTo("car", state, ms(75), out);
        }
        send(100, 100);
        assertThat(out.changes(AlertKind.VEHICLE_SILENT)).containsExactly("RAISED@60", "CLEARED@100");
    }

    @Test
    void aRecordAtTheDeadlineItselfComesFirst() {
        send(0, 0);
        send(60, 60);
        assertThat(out.changes(AlertKind.VEHICLE_SILENT)).isEmpty();
    }

    @Test
    void aDepartedVehicleIsForgotten() {
        send(0, 0);
        assertThat(timeline.advanceTo("car", state, ms(86_400), out)).isNull();
    }

    @Test
    void anEpochFromTheFutureHarmsOnlyItself() {
        send(0, 0);
        send(2e9, 1);
        IntStream.range(2, 40).forEach(second -> send(second, second));
        assertThat(out.solutions).hasSize(39);
        assertThat(out.rejects).singleElement().asString().contains("future");
        assertThat(out.changes(AlertKind.TIME_JUMP)).containsExactly("RAISED@0", "CLEARED@31");
    }

    @Test
    void resentEpochsAreRejectedAndNeverSolvedTwice() {
        IntStream.range(0, 20).forEach(second -> send(second, second));
        IntStream.range(5, 25).forEach(second -> send(second, 25));
        assertThat(out.solutions).extracting(Solution::gpsTow).hasSize(25).doesNotHaveDuplicates();
        assertThat(out.rejects).hasSize(15);
    }

    @Test
    void aRunOfConsistentEpochsRestartsAVehicleAfterOneBadTag() {
        send(0, 0);
        send(50, 1);
        IntStream.range(2, 12).forEach(second -> send(second, second));
        assertThat(out.rejects).hasSize(4);
        assertThat(out.solutions.get(2).gpsNs()).isEqualTo(gpsNs(6));
        assertThat(out.changes(AlertKind.TIME_JUMP)).containsExactly("RAISED@6");
    }

    private void send(double tagS, double receivedS) {
        state = timeline.accept(
                "car", state, ms(receivedS), new Payload.Upload(new Epoch(gpsNs(tagS), List.of()), List.of()), out);
    }

    @Test
    void rejectsRaiseOneAlertButAStreamMayStartInTheMiddleOfAFrame() {
        bytes(new byte[40], 0);
        send(1, 1);
        bytes(new byte[40], 100);
        assertThat(out.changes(AlertKind.INPUT_REJECTED)).isEmpty();
        IntStream.range(101, 110).forEach(second -> bytes(new byte[40], second));
        IntStream.range(110, 150).forEach(second -> send(second, second));
        send(149, 150);
        assertThat(out.changes(AlertKind.INPUT_REJECTED)).containsExactly("RAISED@1", "CLEARED@139", "RAISED@149");
    }

    @Test
    void endlessGarbageIsNoLongerSearchedForFramesUntilItsBudgetRefills() {
        IntStream.range(0, 4).forEach(i -> bytes(new byte[1 << 20], 0));
        bytes(new byte[10], 200);
        assertThat(out.rejects)
                .extracting(reason -> reason.startsWith("not read"))
                .containsExactly(false, false, false, true, false);
    }

    @Test
    void oneRecordGivesFewRejects() {
        bytes("x$GPTXT\n".repeat(5000).getBytes(UTF_8), 0);
        assertThat(out.rejects).hasSize(21).last().asString().startsWith("4980 more");
    }

    private void bytes(byte[] bytes, double receivedS) {
        state = timeline.accept("car", state, ms(receivedS), new Payload.Bytes(bytes), out);
    }
}
