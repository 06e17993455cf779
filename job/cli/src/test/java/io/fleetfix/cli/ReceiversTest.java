package io.fleetfix.cli;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static java.lang.StrictMath.pow;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.analysis.simulation.Simulation;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.VehicleSlot;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.TokenBucket;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.join.timeline.Timeline;
import io.fleetfix.positioning.join.timeline.TimelineState;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real recordings, changed into what poorer or stranger receivers and links give. */
class ReceiversTest {
    private static final double NONE = Double.NaN;

    @ParameterizedTest
    @ValueSource(strings = {"one frequency", "no doppler", "no phase", "no strength", "code alone"})
    void aPoorerReceiverStillGetsBoundedPositions(String lacks) {
        boolean bare = lacks.equals("code alone");
        Outcome outcome = Outcome.of(Outcome.changingEpochs(
                Drive.KLT.inputs(),
                epoch -> Outcome.changingSignals(
                        epoch,
                        o -> (bare || lacks.equals("one frequency"))
                                        && o.band()
                                                != Signals.firstBand(
                                                        o.satellite().constellation())
                                ? null
                                : Outcome.measured(
                                        o,
                                        o.codeM(),
                                        bare || lacks.equals("no phase") ? NONE : o.phaseCycles(),
                                        bare || lacks.equals("no doppler") ? NONE : o.dopplerHz(),
                                        bare || lacks.equals("no strength") ? NONE : o.cn0DbHz()))));
        assertThat(outcome.solutions).hasSize(205).allMatch(Solution::hasPosition);
        assertThat(outcome.meanM(Drive.KLT)).isLessThan(bare ? 2.5 : 1.2);
        assertThat(outcome.misses(Drive.KLT.truth()))
                .filteredOn(miss -> miss.horizontalM() > miss.solution().hplM())
                .hasSizeLessThan(5);
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 33, 90})
    void slowEpochsWork(int everyS) {
        Outcome outcome = Outcome.of(Outcome.changingEpochs(
                Drive.RIVERSIDE.inputs(),
                epoch -> Math.round(GpsTime.seconds(epoch.gpsNs())) % everyS == 0 ? epoch : null));
        assertThat(outcome.solutions).allMatch(solution -> solution.mode() == Mode.DGNSS);
        assertThat(outcome.meanM(Drive.RIVERSIDE)).isLessThan(0.5);
        assertThat(outcome.alerts(AlertKind.POSITION_JUMP)).isEmpty();
    }

    @Test
    void twentyEpochsASecondWork() {
        Simulation simulation = new Simulation(1, 20, 20, 5);
        List<Input> inputs = new ArrayList<>();
        simulation.inputs().forEachRemaining(inputs::add);
        assertThat(Outcome.of(inputs).solutions)
                .hasSize(400)
                .allMatch(solution -> Outcome.position(solution)
                                .minus(simulation.truthEcefM("car-1", solution.gpsNs()))
                                .norm()
                        < solution.vplM());
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "paper"})
    void aClockStepDoesNotMoveThePosition(String profile) {
        Settings settings = Settings.DEFAULT.with("profile", profile).with("estimator", "kf");
        List<Input> inputs = Drive.KLT.inputs();
        long stepGpsNs = GpsTime.ofWeek(2161, 358_650.5);
        List<Solution> steady = Outcome.of(inputs, settings).solutions;
        List<Solution> stepped = Outcome.of(
                        Outcome.changingEpochs(
                                inputs,
                                epoch -> epoch.gpsNs() < stepGpsNs
                                        ? epoch
                                        : Outcome.changingSignals(
                                                new Epoch(epoch.gpsNs() - 20 * NS_PER_MS, epoch.observations()),
                                                o -> Outcome.measured(
                                                        o,
                                                        o.codeM() - 0.02 * SPEED_OF_LIGHT_M_PER_S,
                                                        o.phaseCycles(),
                                                        o.dopplerHz(),
                                                        o.cn0DbHz()))),
                        settings)
                .solutions;
        for (int i = 0; i < steady.size(); i++) {
            assertThat(Outcome.position(stepped.get(i))
                            .minus(Outcome.position(steady.get(i)))
                            .norm())
                    .isLessThan(0.5);
        }
    }

    @Test
    void aTunnelGivesPredictionsThenNoFixThenPositionsAgain() {
        Outcome outcome = Outcome.of(Outcome.changingEpochs(
                Drive.KLT.inputs(),
                epoch -> abs(GpsTime.secondsOfWeek(epoch.gpsNs()) - 358_650.5) < 15
                        ? new Epoch(epoch.gpsNs(), List.of())
                        : epoch));
        assertThat(modes(outcome)).containsExactly(Mode.BROADCAST, Mode.DGNSS, Mode.PREDICTED, Mode.NONE, Mode.DGNSS);
        assertThat(outcome.alerts(AlertKind.NO_FIX))
                .extracting(Alert::state)
                .containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(outcome.misses(Drive.KLT.truth()))
                .allMatch(miss -> miss.horizontalM() < miss.solution().hplM());
    }

    /** The base has no correction for a satellite that it does not track. */
    @Test
    void aNarrowSkyKeepsItsCorrections() {
        Set<String> seen = Set.of("G01", "G07", "G30", "E13", "E27");
        List<Input> inputs = SourcesTest.changingBase(
                Drive.KLT.inputs(),
                "",
                base -> new BaseEpoch(
                        base.antennaEcefM(),
                        Outcome.changingSignals(
                                base.epoch(), o -> o.satellite().constellation() == Constellation.GALILEO ? null : o)));
        Outcome outcome = Outcome.of(Outcome.changingEpochs(
                inputs,
                epoch -> abs(GpsTime.secondsOfWeek(epoch.gpsNs()) - 358_600) > 5
                        ? epoch
                        : Outcome.changingSignals(
                                epoch, o -> seen.contains(o.satellite().toString()) ? o : null)));
        assertThat(modes(outcome)).containsExactly(Mode.BROADCAST, Mode.DGNSS);
    }

    @Test
    void whenCorrectionsStopPositionsFallBackAndRecover() {
        long fromMs = GpsTime.toUnixMs(GpsTime.ofWeek(2176, 282_630));
        List<Input> inputs = Drive.KAMAKURA.inputs().stream()
                .filter(input -> !input.key().equals("CLAS")
                        || input.receivedAtMs() < fromMs
                        || input.receivedAtMs() >= fromMs + 180_000)
                .toList();
        Outcome outcome = Outcome.of(inputs);
        assertThat(modes(outcome)).containsExactly(Mode.PPP, Mode.BROADCAST, Mode.PPP);
        assertThat(outcome.alerts(AlertKind.CORRECTIONS_STALE))
                .extracting(Alert::state)
                .containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
    }

    /** Wild values that are within the limits must give a solution for each epoch, and leave no harm behind. */
    @ParameterizedTest
    @ValueSource(strings = {"default", "paper"})
    void wildMeasurementsNeverFailTheStep(String profile) {
        for (int seed = 0; seed < 15; seed++) {
            Random random = new Random(seed);
            double share = (1 + seed) / 15.0;
            DoubleUnaryOperator wild = size ->
                    random.nextDouble() < share ? (2 * random.nextDouble() - 1) * pow(size, random.nextDouble()) : 0;
            Outcome outcome = Outcome.of(
                    Outcome.changingEpochs(
                            Drive.KLT.inputs(),
                            epoch -> abs(GpsTime.secondsOfWeek(epoch.gpsNs()) - 358_600) > 30
                                    ? epoch
                                    : Outcome.changingSignals(
                                            epoch,
                                            o -> Outcome.measured(
                                                    o,
                                                    o.codeM() + wild.applyAsDouble(1e7),
                                                    o.phaseCycles() + wild.applyAsDouble(1e10),
                                                    o.dopplerHz() + wild.applyAsDouble(1e6),
                                                    o.cn0DbHz() + wild.applyAsDouble(900)))),
                    Settings.DEFAULT.with("profile", profile));
            assertThat(outcome.rejects).isEmpty();
            assertThat(outcome.solutions)
                    .hasSize(205)
                    .allMatch(s -> !s.hasPosition()
                            || Double.isFinite(s.latDeg() + s.hplM() + s.vplM() + s.risk() + s.vnMps()));
            if (profile.equals("default")) {
                List<Outcome.Miss> misses = outcome.misses(Drive.KLT.truth());
                assertThat(misses.get(misses.size() - 1).horizontalM())
                        .as("seed %d", seed)
                        .isLessThan(1.5);
            }
        }
    }

    @Test
    void theFiltersStateStaysWithinItsBudget() {
        CorrectionStore store = new CorrectionStore(Settings.DEFAULT);
        Timeline timeline = new Timeline(Settings.DEFAULT, store);
        Outcome ignored = new Outcome();
        TimelineState state = null;
        List<Integer> sizes = new ArrayList<>();
        for (Input input : Drive.TST.inputs()) {
            if (input.payload() instanceof Payload.Corrections corrections) {
                store.add(new Block(0, input.key(), input.receivedAtMs(), corrections.items()));
            } else {
                state = timeline.accept("car", state, input.receivedAtMs(), input.payload(), ignored);
                sizes.add(
                        Codec.of(VehicleSlot.class).toBare(new VehicleSlot(state, TokenBucket.UNUSED, 0, 0, 0)).length);
            }
        }
        assertThat(Collections.max(sizes)).isBetween(2000, 8000);
    }

    @Test
    void noEpochDependsOnWhatComesAfterIt() {
        List<Input> inputs = Drive.KLT.inputs();
        List<Solution> early = Outcome.of(inputs.subList(0, inputs.size() - 200)).solutions;
        assertThat(early)
                .hasSizeBetween(50, 150)
                .isEqualTo(AccuracyTest.outcome(Drive.KLT).solutions.subList(0, early.size()));
    }

    /** The modes in the order of their stretches. */
    static List<Mode> modes(Outcome outcome) {
        List<Solution> all = outcome.solutions;
        return IntStream.range(0, all.size())
                .filter(i -> i == 0 || all.get(i).mode() != all.get(i - 1).mode())
                .mapToObj(i -> all.get(i).mode())
                .toList();
    }
}
