package io.fleetfix.simulation.scenario;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static java.lang.StrictMath.pow;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Changes;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A simulated drive, changed into what poorer or stranger receivers and links give. */
class ReceiversTest {
    private static final double NONE = Double.NaN;
    private static final int SECONDS = 78;
    private static final NavigableMap<Double, Vector3> TRUTH = new TreeMap<>();
    private static final List<Input> INPUTS =
            drive(SECONDS, simulation -> simulation.withBase().withoutSsr());

    /** What a receiver may not give. */
    enum Lack {
        SECOND_FREQUENCY,
        DOPPLER,
        PHASE,
        STRENGTH,
        ALL_BUT_ONE_CODE;

        List<Input> in(List<Input> inputs) {
            return Outcome.changingEpochs(inputs, epoch -> Outcome.changingSignals(epoch, this::without));
        }

        private Observation without(Observation o) {
            if (is(SECOND_FREQUENCY)
                    && o.band() != Signals.firstBand(o.satellite().constellation())) {
                return null;
            }
            return Outcome.measured(
                    o,
                    o.codeM(),
                    is(PHASE) ? NONE : o.phaseCycles(),
                    is(DOPPLER) ? NONE : o.dopplerHz(),
                    is(STRENGTH) ? NONE : o.cn0DbHz());
        }

        private boolean is(Lack lack) {
            return this == lack || this == ALL_BUT_ONE_CODE;
        }
    }

    @ParameterizedTest
    @EnumSource
    void aPoorerReceiverStillGetsBoundedPositions(Lack lack) {
        Outcome outcome = Outcome.of(lack.in(INPUTS));
        assertThat(outcome.misses(TRUTH))
                .hasSize(SECONDS)
                .allMatch(miss -> miss.horizontalM() < miss.solution().hplM());
        assertThat(meanM(outcome)).isLessThan(lack == Lack.ALL_BUT_ONE_CODE ? 2.5 : 1.2);
    }

    @Test
    void soItDoesAmongRealReflections() {
        List<Input> inputs = Drive.KLT.inputs();
        for (Lack lack : Lack.values()) {
            Outcome outcome = Outcome.of(lack.in(inputs));
            assertThat(outcome.solutions).hasSize(205).allMatch(Solution::hasPosition);
            assertThat(outcome.meanM(Drive.KLT)).as("%s", lack).isLessThan(lack == Lack.ALL_BUT_ONE_CODE ? 2.5 : 1.2);
            assertThat(outcome.misses(Drive.KLT.truth()).stream()
                            .filter(miss -> miss.horizontalM() > miss.solution().hplM())
                            .count())
                    .as("%s", lack)
                    .isLessThan(5);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 33, 90})
    void slowEpochsWork(int everyS) {
        Outcome outcome = Outcome.of(Outcome.changingEpochs(
                drive(6 * everyS, simulation -> simulation.withBase().withoutSsr()),
                epoch -> second(epoch) % everyS == 5 ? epoch : null));
        assertThat(outcome.solutions).hasSize(6).allMatch(solution -> solution.mode() == Mode.DGNSS);
        assertThat(meanM(outcome)).isLessThan(0.5);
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
        List<Input> inputs = INPUTS;
        long stepGpsNs = Simulation.START_GPS_NS + GpsTime.nanos(40.5);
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
                INPUTS, epoch -> abs(second(epoch) - 40.5) < 15 ? new Epoch(epoch.gpsNs(), List.of()) : epoch));
        assertThat(Outcome.modes(outcome)).containsExactly(Mode.DGNSS, Mode.PREDICTED, Mode.NONE, Mode.DGNSS);
        assertThat(outcome.alerts(AlertKind.NO_FIX))
                .extracting(Alert::state)
                .containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(outcome.misses(TRUTH))
                .allMatch(miss -> miss.horizontalM() < miss.solution().hplM());
    }

    /** The base has no correction for a satellite that it does not track. */
    @Test
    void aNarrowSkyKeepsItsCorrections() {
        List<Input> inputs = Changes.changingBase(
                INPUTS,
                "",
                base -> new BaseEpoch(
                        base.antennaEcefM(),
                        Outcome.changingSignals(
                                base.epoch(), o -> o.satellite().constellation() == Constellation.GALILEO ? null : o),
                        0,
                        ""));
        Outcome outcome = Outcome.of(
                Outcome.changingEpochs(inputs, epoch -> abs(second(epoch) - 40) > 5 ? epoch : narrowed(epoch)));
        assertThat(Outcome.modes(outcome)).containsExactly(Mode.DGNSS);
    }

    @Test
    void whenCorrectionsStopPositionsFallBackAndRecover() {
        long fromMs = GpsTime.toUnixMs(Simulation.START_GPS_NS) + 30_000;
        List<Input> inputs = drive(240, simulation -> simulation).stream()
                .filter(input -> !input.key().equals(Simulation.SOURCE)
                        || input.receivedAtMs() < fromMs
                        || input.receivedAtMs() >= fromMs + 180_000)
                .toList();
        Outcome outcome = Outcome.of(inputs);
        assertThat(Outcome.modes(outcome)).containsExactly(Mode.PPP, Mode.BROADCAST, Mode.PPP);
        assertThat(outcome.alerts(AlertKind.CORRECTIONS_STALE))
                .extracting(Alert::state)
                .containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
    }

    /** Wild values that are within the limits must give a solution for each epoch, and leave no harm behind. */
    @ParameterizedTest
    @ValueSource(strings = {"default", "paper"})
    void wildMeasurementsNeverFailTheStep(String profile) {
        for (int seed = 0; seed < 8; seed++) {
            Random random = new Random(seed);
            double share = (1 + seed) / 8.0;
            DoubleUnaryOperator wild = size ->
                    random.nextDouble() < share ? (2 * random.nextDouble() - 1) * pow(size, random.nextDouble()) : 0;
            Outcome outcome = Outcome.of(
                    Outcome.changingEpochs(
                            INPUTS,
                            epoch -> abs(second(epoch) - 20) > 10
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
                    .hasSize(SECONDS)
                    .allMatch(s -> !s.hasPosition()
                            || Double.isFinite(s.latDeg() + s.hplM() + s.vplM() + s.risk() + s.vnMps()));
            if (profile.equals("default")) {
                List<Outcome.Miss> misses = outcome.misses(TRUTH);
                assertThat(misses.get(misses.size() - 1).horizontalM())
                        .as("seed %d", seed)
                        .isLessThan(1.5);
            }
        }
    }

    @Test
    void noEpochDependsOnWhatComesAfterIt() {
        List<Solution> early = Outcome.of(INPUTS.subList(0, INPUTS.size() / 2)).solutions;
        assertThat(early)
                .hasSizeBetween(20, 60)
                .isEqualTo(Outcome.of(INPUTS).solutions.subList(0, early.size()));
    }

    /** All lengths are the same drive, so one truth serves them. */
    private static List<Input> drive(int seconds, UnaryOperator<Simulation> setUp) {
        Simulation simulation = setUp.apply(new Simulation(1, seconds, 1, 3).withDecodedEpochs());
        List<Input> inputs = new ArrayList<>();
        simulation.inputs().forEachRemaining(inputs::add);
        for (int second = 0; second < seconds; second++) {
            long gpsNs = Simulation.START_GPS_NS + GpsTime.nanos(second);
            TRUTH.put(GpsTime.secondsOfWeek(gpsNs), simulation.truthEcefM("car-1", gpsNs));
        }
        return inputs;
    }

    private static long second(Epoch epoch) {
        return Math.round(GpsTime.seconds(epoch.gpsNs() - Simulation.START_GPS_NS));
    }

    /** Three satellites of GPS and two of Galileo. */
    private static Epoch narrowed(Epoch epoch) {
        List<Satellite> seen = Stream.of(Constellation.GPS, Constellation.GALILEO)
                .flatMap(system -> epoch.observations().stream()
                        .map(Observation::satellite)
                        .filter(satellite -> satellite.constellation() == system)
                        .distinct()
                        .limit(system == Constellation.GPS ? 3 : 2))
                .toList();
        return Outcome.changingSignals(epoch, o -> seen.contains(o.satellite()) ? o : null);
    }

    private static double meanM(Outcome outcome) {
        return outcome.misses(TRUTH).stream()
                .mapToDouble(Outcome.Miss::horizontalM)
                .average()
                .orElseThrow();
    }
}
