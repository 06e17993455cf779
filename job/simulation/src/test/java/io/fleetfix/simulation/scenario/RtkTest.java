package io.fleetfix.simulation.scenario;

import static java.lang.Math.abs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.PhaseReport;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** RTK on a simulated car, whose phases have whole ambiguities, slips and reflections, with a base 2.8 km away. */
class RtkTest {
    private static final int SECONDS = 70;

    private final Simulation simulation = simulation(SECONDS);

    @Test
    void itFixesWithinSecondsThroughManySlips() {
        List<Solution> solutions = solve(inputs(simulation.withSlips(60)), Settings.DEFAULT.with("explain", "true"));
        assertFixedAndRight(solutions.subList(5, SECONDS), 0.05);
        Solution last = solutions.get(SECONDS - 1);
        assertThat(last.hplM()).isLessThan(0.25);
        assertThat(last.baseAgeS()).isCloseTo(2, within(0.01));
        assertThat(last.baseDistanceM()).isBetween(2200.0, 3400.0);
        assertThat(last.phases())
                .hasSameSizeAs(last.signals())
                .filteredOn(phase -> phase.ambiguity().equals("fixed"))
                .hasSizeGreaterThan(20)
                .allMatch(phase -> abs(phase.residualM()) < 0.05);
    }

    @ParameterizedTest
    @CsvSource({"carrier,off", "profile,paper"})
    void itCanBeTurnedOff(String key, String value) {
        assertThat(solve(inputs(simulation), Settings.DEFAULT.with(key, value)))
                .hasSize(SECONDS)
                .allMatch(solution -> solution.carrier() == Carrier.NONE && solution.mode() == Mode.DGNSS);
    }

    @Test
    void oneFrequencyIsEnough() {
        List<Input> inputs = changing(
                (second, o) -> o.band() == Signals.firstBand(o.satellite().constellation()) ? o : null);
        assertFixedAndRight(solve(inputs, Settings.DEFAULT).subList(10, SECONDS), 0.05);
    }

    @Test
    void aHalfCycleIsNotFixedUntilItIsResolved() {
        List<Input> inputs =
                changing((second, o) -> second >= 30 || o.satellite().number() % 2 != 0
                        ? o
                        : new Observation(
                                o.satellite(),
                                o.signal(),
                                o.codeM(),
                                o.phaseCycles() + 0.5,
                                o.dopplerHz(),
                                o.cn0DbHz(),
                                o.lockTimeS(),
                                true));
        List<Solution> solutions = solve(inputs, Settings.DEFAULT.with("explain", "true"));
        assertFixedAndRight(solutions.subList(5, SECONDS), 0.05);
        assertThat(solutions.get(29).phases())
                .extracting(PhaseReport::ambiguity)
                .contains("half_cycle");
        assertThat(solutions.get(31).phases())
                .extracting(PhaseReport::ambiguity)
                .doesNotContain("half_cycle");
    }

    @Test
    void aBaseThatSendsEveryThirtySecondsServesEverySecond() {
        List<Input> inputs = inputs(simulation).stream()
                .filter(input -> !input.key().equals(Simulation.BASE) || (second(input) + Simulation.LEAD_S) % 30 == 0)
                .toList();
        List<Solution> solutions = solve(inputs, Settings.DEFAULT);
        assertThat(solutions).extracting(Solution::baseAgeS).anyMatch(ageS -> ageS > 30);
        assertFixedAndRight(solutions.subList(30, SECONDS), 0.1);
    }

    @Test
    void aSlowVehicleWaitsForASlowBasesEpochOfTheSameTime() {
        List<Input> inputs = inputs(simulation).stream()
                .filter(input -> !(input.key().equals(Simulation.BASE) || input.topic() == Input.Topic.OBSERVATIONS)
                        || second(input) % 10 == 0)
                .toList();
        List<Solution> solutions = solve(inputs, Settings.DEFAULT);
        assertThat(solutions)
                .as("the last epoch too, though its wait outlasts the input")
                .hasSize(SECONDS / 10);
        assertThat(solutions.subList(1, solutions.size())).allMatch(solution -> abs(solution.baseAgeS()) < 0.1);
        assertFixedAndRight(solutions.subList(2, solutions.size()), 0.05);
    }

    @Test
    void withAnImuAFixReturnsWithinTwoSecondsOfATenSecondOutage() {
        simulation.withImus(number -> true);
        List<Solution> solutions = solve(
                changing((second, o) -> second < 40
                        ? o
                        : second < 50 ? null : afterSlip(o, 3 * o.satellite().number())),
                Settings.DEFAULT);
        assertThat(solutions.subList(40, 50))
                .allMatch(solution -> solution.mode() == Mode.PREDICTED && solution.carrier() == Carrier.NONE);
        assertFixedAndRight(solutions.subList(52, SECONDS), 0.05);
    }

    @Test
    void theFixOutlastsAChangeOfBase() {
        List<Input> inputs = inputs(simulation).stream()
                .map(input -> input.key().equals(Simulation.BASE) && second(input) >= 30 ? otherStation(input) : input)
                .toList();
        assertFixedAndRight(solve(inputs, Settings.DEFAULT).subList(5, SECONDS), 0.05);
    }

    /** The second base is a source of its own, which joins later. The vehicle changes to it once the first is overdue. */
    @Test
    void aVehicleCrossesToAnotherSourcesBaseWithinTwoSeconds() {
        Simulation longer = simulation(100);
        List<Input> inputs = new ArrayList<>();
        for (Input input : inputs(longer)) {
            boolean base = input.key().equals(Simulation.BASE);
            if (!base || second(input) < 30) {
                inputs.add(input);
            }
            if (base && second(input) >= 20) {
                inputs.add(new Input(
                        input.topic(),
                        "next-base",
                        input.receivedAtMs(),
                        otherStation(input).payload()));
            }
        }
        List<Solution> solutions = solve(inputs, Settings.DEFAULT).subList(5, 100);
        assertThat(solutions)
                .extracting(Solution::source)
                .startsWith(Simulation.BASE)
                .endsWith("next-base");
        assertThat(solutions)
                .filteredOn(solution -> solution.carrier() != Carrier.FIXED)
                .hasSizeLessThanOrEqualTo(2);
        assertThat(solutions)
                .allMatch(solution -> Outcome.position(solution)
                                .minus(longer.truthEcefM("car-1", solution.gpsNs()))
                                .norm()
                        < 0.15);
    }

    @Test
    void aSourcesFrameMovesTheFixWithIt() {
        Solution last = solve(inputs(simulation), Settings.DEFAULT.with("frame." + Simulation.BASE, "1 -2 0.5"))
                .get(SECONDS - 1);
        assertThat(last.carrier()).isEqualTo(Carrier.FIXED);
        assertThat(errorM(last).minus(new Vector3(1, -2, 0.5)).norm()).isLessThan(0.05);
    }

    @Test
    void phasesWithoutIntegersStayFloatAndBoundedAndRaiseAnAlertThatAFixClears() {
        Simulation longer = simulation(170);
        List<Input> inputs = Outcome.changingEpochs(
                inputs(longer),
                epoch -> second(epoch) >= 140
                        ? epoch
                        : Outcome.changingSignals(
                                epoch,
                                o -> afterSlip(
                                        o, new SplittableRandom(o.satellite().index() * 16L + o.band()).nextDouble())));
        Outcome outcome = Outcome.of(inputs);
        assertThat(outcome.solutions.subList(0, 140))
                .allMatch(solution -> solution.carrier() == Carrier.FLOAT
                        && Outcome.position(solution)
                                        .minus(longer.truthEcefM("car-1", solution.gpsNs()))
                                        .norm()
                                < solution.hplM() + solution.vplM());
        assertThat(outcome.alerts(AlertKind.CARRIER_UNFIXED))
                .extracting(Alert::state)
                .containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(outcome.alerts(AlertKind.CARRIER_UNFIXED).get(0).message()).contains("no integers fit");
    }

    @Test
    void aBaseThatIsOutOfRangeIsNamed() {
        Outcome outcome = Outcome.of(inputs(simulation), Settings.DEFAULT.with("corrections.base_range_km", "1"));
        assertThat(outcome.alerts(AlertKind.BASE_OUT_OF_RANGE))
                .singleElement()
                .extracting(Alert::message)
                .asString()
                .contains(Simulation.BASE, "within 1 km");
    }

    private static Simulation simulation(int seconds) {
        return new Simulation(1, seconds, 1, 11).withBase().withoutSsr().withDecodedEpochs();
    }

    private static List<Input> inputs(Simulation from) {
        List<Input> inputs = new ArrayList<>();
        from.inputs().forEachRemaining(inputs::add);
        return inputs;
    }

    private List<Input> changing(BiFunction<Long, Observation, Observation> change) {
        return Outcome.changingEpochs(
                inputs(simulation), epoch -> Outcome.changingSignals(epoch, o -> change.apply(second(epoch), o)));
    }

    /** Another receiver, with other ambiguities, whose antenna is said to be two centimetres away. */
    private static Input otherStation(Input input) {
        BaseEpoch base =
                (BaseEpoch) ((Payload.Corrections) input.payload()).items().get(0);
        Epoch epoch = Outcome.changingSignals(
                base.epoch(), o -> afterSlip(o, o.satellite().number()));
        return new Input(
                input.topic(),
                input.key(),
                input.receivedAtMs(),
                new Payload.Corrections(List.of(
                        new BaseEpoch(base.antennaEcefM().plus(new Vector3(0, 0.02, 0)), epoch, 1, "", true, false))));
    }

    private static Observation afterSlip(Observation o, double cycles) {
        return Outcome.measured(o, o.codeM(), o.phaseCycles() + cycles, o.dopplerHz(), o.cn0DbHz());
    }

    private static long second(Epoch epoch) {
        return Math.round(GpsTime.seconds(epoch.gpsNs() - Simulation.START_GPS_NS));
    }

    private static long second(Input input) {
        return Math.floorDiv(input.receivedAtMs() - GpsTime.toUnixMs(Simulation.START_GPS_NS), 1000);
    }

    private static List<Solution> solve(List<Input> inputs, Settings settings) {
        return Outcome.of(inputs, settings).solutions;
    }

    private Vector3 errorM(Solution solution) {
        return Outcome.position(solution).minus(simulation.truthEcefM("car-1", solution.gpsNs()));
    }

    private void assertFixedAndRight(List<Solution> solutions, double withinM) {
        assertThat(solutions).extracting(Solution::carrier).containsOnly(Carrier.FIXED);
        assertThat(solutions).extracting(solution -> errorM(solution).norm()).allMatch(errorM -> errorM < withinM);
    }
}
