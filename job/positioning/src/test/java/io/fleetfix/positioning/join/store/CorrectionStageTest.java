package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.testing.Collected.G05;
import static io.fleetfix.positioning.testing.Collected.clock;
import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static io.fleetfix.positioning.testing.Collected.ms;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.testing.Collected;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CorrectionStageTest {
    private static final Settings SETTINGS = Settings.DEFAULT.with("corrections.reverse_biases", "backwards");

    private final Collected out = new Collected();
    private CorrectionStage stage = new CorrectionStage(SETTINGS, CorrectionStage.StageState.NEW);

    @Test
    void staleIsRaisedOnceAndClearedOnlyByASteadyStream() {
        IntStream.of(0, 5, 100, 200, 300, 305, 310, 315).forEach(second -> send("a", second, clock(second, 1)));
        assertThat(out.changes(AlertKind.CORRECTIONS_STALE)).containsExactly("RAISED@65", "CLEARED@310");
        assertThat(out.alerts.get(1).id()).isEqualTo(out.alerts.get(0).id());
    }

    @Test
    void aCorrectionFromTheFutureIsRejectedAndDoesNotHideStaleness() {
        send("a", 0, clock(0, 1));
        send("a", 1, clock(5000, 1));
        stage.advanceTo(ms(60), out);
        assertThat(out.blocks).hasSize(1);
        assertThat(out.rejects).singleElement().asString().contains("future");
        assertThat(out.changes(AlertKind.CORRECTIONS_STALE)).containsExactly("RAISED@60");
    }

    @Test
    void repeatedBiasesAreDroppedAndTheirSignCanBeReversed() {
        IntStream.of(0, 5, 10)
                .forEach(second -> send(
                        "backwards",
                        second,
                        CodeBiases.streamed(G05, gpsNs(second), List.of(new CodeBiases.Bias("1C", 2)))));
        assertThat(out.blocks).hasSize(1);
        assertThat(((CodeBiases) out.blocks.get(0).items().get(0)).valueM("1C")).isEqualTo(-2);
    }

    @Test
    void aFloodIsCutOffAndOtherSourcesGoOn() {
        Payload flood = new Payload.Corrections(Collections.nCopies(100_000, clock(0, 1)));
        IntStream.range(0, 29).forEach(i -> stage.accept("flood", ms(0), flood, out));
        send("a", 0, clock(0, 1));
        assertThat(out.rejects).hasSize(4).allMatch(reason -> reason.contains("limit"));
        stage.accept("flood", ms(9000), flood, out);
        assertThat(out.blocks.subList(25, 27)).extracting(Block::source).containsExactly("a", "flood");
    }

    @Test
    void floodsUnderManyKeysShareOneLimitAndASmallSourceGoesOn() {
        Payload flood = new Payload.Corrections(Collections.nCopies(100_000, clock(0, 1)));
        IntStream.range(0, 200).forEach(i -> stage.accept("flood" + i % 10, ms(0), flood, out));
        assertThat(out.blocks).hasSize(62);
        assertThat(out.rejects).allMatch(reason -> reason.contains("all sources together"));
        send("a", 0, clock(0, 1));
        stage.accept("flood0", ms(0), flood, out);
        assertThat(out.blocks).hasSize(63).last().extracting(Block::source).isEqualTo("a");
    }

    @Test
    void aSourceThatSignsOffIsNotMissedUntilItHasComeBack() {
        Payload signOff = new Payload.Bytes(new byte[0]);
        send("a", 0, clock(0, 1));
        stage.accept("a", ms(20), signOff, out);
        send("a", 500, clock(500, 1));
        stage.accept("a", ms(600), signOff, out);
        stage.advanceTo(ms(2000), out);
        assertThat(out.changes(AlertKind.CORRECTIONS_STALE)).containsExactly("RAISED@560", "CLEARED@600");
        assertThat(stage.agesS(ms(2000))).isEmpty();
    }

    @Test
    void sourcesThatHaveGoneMakeWayForNewOnesAndTakeNoShareOfTheLimit() {
        IntStream.range(0, 3000)
                .forEach(i ->
                        stage.accept("base" + i, ms(30 * i), new Payload.Corrections(List.of(clock(30 * i, 1))), out));
        assertThat(out.blocks).hasSize(3000);

        Payload flood = new Payload.Corrections(Collections.nCopies(100_000, clock(90_000, 1)));
        IntStream.range(0, 100).forEach(i -> stage.accept("flood" + i % 4, ms(90_000), flood, out));
        stage.accept("large", ms(90_000), flood, out);
        assertThat(out.blocks).last().extracting(Block::source).isEqualTo("large");
    }

    /** Through a snapshot each time, as if the job were restored between any two records. */
    private void send(String source, int second, Correction correction) {
        stage = new CorrectionStage(SETTINGS, stage.state());
        stage.accept(source, ms(second), new Payload.Corrections(List.of(correction)), out);
    }

    @Test
    void garbageUnderManyKeysLocksNoSourceOut() {
        send("old", 0, clock(0, 1));
        IntStream.range(0, 1500).forEach(i -> stage.accept("noise" + i, ms(1), new Payload.Bytes(new byte[3]), out));
        send("new", 2, clock(2, 1));
        assertThat(out.blocks).extracting(Block::source).containsExactly("old", "new");
        assertThat(stage.state().sources()).hasSize(1000).anyMatch(source -> source.name()
                .equals("old"));
    }
}
