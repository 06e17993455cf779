package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.Collected.ms;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.MadeSky;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimelineTest {
    private final CorrectionStore store = new CorrectionStore(Settings.DEFAULT);
    private final Timeline timeline = new Timeline(Settings.DEFAULT, store);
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
    void aDepartedVehicleHasEveryAlertClearedAndIsForgottenAfterAMonth() {
        IntStream.range(0, 10).forEach(second -> send(second, second));
        send(2e9, 10);
        state = timeline.advanceTo("car", state, ms(29 * 86_400), out);

        assertThat(out.changes(AlertKind.TIME_JUMP)).containsExactly("RAISED@10", "CLEARED@40");
        assertThat(out.changes(AlertKind.INPUT_REJECTED)).containsExactly("RAISED@10", "CLEARED@40");
        assertThat(out.changes(AlertKind.NO_FIX)).containsExactly("RAISED@5", "CLEARED@86410");
        assertThat(out.alerts.stream()
                        .collect(
                                Collectors.groupingBy(Alert::id, Collectors.mapping(Alert::state, Collectors.toList())))
                        .values())
                .hasSize(4)
                .containsOnly(List.of(Alert.State.RAISED, Alert.State.CLEARED));

        send(5, 29 * 86_400);
        assertThat(out.solutions).hasSize(10);
        send(29 * 86_400, 29 * 86_400);
        assertThat(out.changes(AlertKind.VEHICLE_SILENT)).containsExactly("RAISED@69", "CLEARED@86410");
        assertThat(timeline.advanceTo("car", state, ms(59 * 86_400), out)).isNull();
    }

    @Test
    void anEpochFromTheFutureHarmsOnlyItself() {
        send(0, 0);
        send(2e9, 1);
        IntStream.range(2, 40).forEach(second -> send(second, second));
        assertThat(out.solutions).hasSize(39);
        assertThat(out.rejects).singleElement().asString().contains("future");
        assertThat(out.changes(AlertKind.TIME_JUMP)).containsExactly("RAISED@1", "CLEARED@31");
    }

    @Test
    void resentEpochsAreDroppedWithoutAWordEvenWithTheClockOffsetTakenOut() {
        IntStream.range(0, 300).forEach(second -> send(second + 0.021, second));
        IntStream.range(0, 305).forEach(second -> send(second, 305));
        assertThat(out.solutions).hasSize(305).noneMatch(Solution::late);
        assertThat(out.rejects).isEmpty();
        assertThat(out.alerts).extracting(Alert::kind).containsOnly(AlertKind.NO_FIX);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 30})
    void oneTagThatIs59SecondsAheadMakesNoBacklog(int wrong) {
        IntStream.range(0, 100).forEach(second -> send(second == wrong ? second + 59 : second, second));
        assertThat(out.solutions).hasSize(99).noneMatch(Solution::late);
        assertThat(out.solutions).extracting(Solution::gpsNs).isSorted();
        assertThat(out.rejects).singleElement().asString().contains("future");
    }

    @Test
    void aBrokerWhoseClockIsSlowLosesNothing() {
        IntStream.range(0, 10).forEach(second -> send(second + 30, second));
        assertThat(out.solutions).hasSize(10).noneMatch(Solution::late);
        send(59, 10);
        state = timeline.advanceTo("car", state, ms(59), out);
        assertThat(out.solutions).hasSize(11);
        assertThat(out.rejects).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {20, 50, 100})
    void aFastReceiverHasEachEpochSolvedOnce(int hertz) {
        for (int pass = 0; pass < 2; pass++) {
            IntStream.range(0, 2 * hertz).forEach(count -> send(count / (double) hertz, 2));
        }
        assertThat(out.solutions).hasSize(2 * hertz);
    }

    @Test
    void aBacklogNeitherEndsASilenceNorRaisesAnAlert() {
        send(100, 100);
        IntStream.range(0, 100).forEach(second -> send(second, 101 + second));
        assertThat(out.solutions).filteredOn(Solution::late).hasSize(100);
        assertThat(out.alerts).extracting(Alert::kind).containsExactly(AlertKind.VEHICLE_SILENT);
    }

    @Test
    void afterAMonthARepeatIsStillDroppedAndAnyOtherEpochSolved() {
        send(10, 10);
        send(11, 11);
        send(20 * 86_400, 20 * 86_400);
        IntStream.of(5, 10, 11, 15).forEach(second -> send(second, 31 * 86_400));
        assertThat(out.rejects).isEmpty();
        assertThat(out.solutions)
                .filteredOn(Solution::late)
                .extracting(Solution::gpsNs)
                .containsExactly(gpsNs(5), gpsNs(15));
    }

    @Test
    void behindWhatAnEarlierReleaseForgotOnlyAPostedLogIsSolved() {
        state = TimelineState.dormant(Cadence.NEW, ms(50), new SolvedSpans(List.of(), gpsNs(20), List.of()), "");
        send(5, 100);
        assertThat(out.rejects).singleElement().asString().contains("too old to tell");

        // An RXM-RAWX frame with no signals: its time of week and week, and a Fletcher sum at the end.
        ByteBuffer frame = ByteBuffer.allocate(24)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(new byte[] {(byte) 0xB5, 0x62, 2, 0x15, 16, 0})
                .putDouble(GpsTime.secondsOfWeek(gpsNs(5)))
                .putShort((short) GpsTime.week(gpsNs(5)));
        byte[] log = frame.array();
        for (int i = 2; i < 22; i++) {
            log[22] += log[i];
            log[23] += log[22];
        }
        for (String upload : List.of("first", "again")) {
            state = timeline.accept("car", state, ms(101), new Payload.LogPiece(upload, log, true), out);
        }
        assertThat(out.solutions).singleElement().matches(Solution::late);
        assertThat(out.rejects).hasSize(1);
    }

    @Test
    void aStreamThatTurnsOutToBeWeeksOlderStaysLive() {
        IntStream.range(0, 20).forEach(second -> send(second - (second < 10 ? 0 : 3 * 604_800), 50_000 + second));
        assertThat(out.solutions).hasSize(20).noneMatch(Solution::late);
    }

    @Test
    void settingsOutlastAnySilence() {
        state = timeline.accept("car", null, ms(0), new Payload.VehicleSettings("carrier = off"), out);
        send(1, 1);
        state = timeline.advanceTo("car", state, Long.MAX_VALUE, out);
        assertThat(state.overrides()).isEqualTo("carrier = off");
        assertThat(timeline.nextDeadlineMs(state)).isEqualTo(Long.MAX_VALUE);
    }

    @Test
    void aVehicleKeepsOnlyTheEphemeridesThatTheFleetLacks() {
        Ephemeris shared = MadeSky.ephemeris(Collected.G05, gpsNs(0), true);
        Ephemeris unhealthy = MadeSky.ephemeris(Satellite.parse("G06"), gpsNs(0), false);
        Payload decoded = new Payload.Upload(null, List.of(shared, unhealthy));
        state = timeline.accept("car", state, ms(0), decoded, out);
        assertThat(state.vehicle().ephemerides()).containsExactlyInAnyOrder(shared, unhealthy);

        store.add(
                new Block(0, "nav", ms(1), List.of(shared, MadeSky.ephemeris(unhealthy.satellite(), gpsNs(0), true))));
        state = timeline.accept("car", state, ms(30), decoded, out);
        assertThat(state.vehicle().ephemerides()).containsExactly(unhealthy);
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
        assertThat(out.changes(AlertKind.INPUT_REJECTED)).containsExactly("RAISED@102", "CLEARED@139");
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
