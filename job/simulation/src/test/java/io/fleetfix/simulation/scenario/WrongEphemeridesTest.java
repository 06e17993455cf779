package io.fleetfix.simulation.scenario;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A stranger sends wrong ephemerides, and a car that has nothing to do with it must not notice. */
class WrongEphemeridesTest {
    private static final int SECONDS = 130;
    private static final int WRONG_S = 42;

    /** Each is applied to every satellite, by an amount that depends on its number. */
    enum Wrong {
        METRES(0, 5, true),
        KILOMETRES(0, 3000, true),
        UNHEALTHY(0, 0, false),
        NEARER_IN_TIME(16, 40, true);

        private final int laterS;
        private final double stepM;
        private final boolean healthy;

        Wrong(int laterS, double stepM, boolean healthy) {
            this.laterS = laterS;
            this.stepM = stepM;
            this.healthy = healthy;
        }

        Correction of(KeplerEphemeris right) {
            ClockPolynomial clock = right.clock();
            double errorS = stepM * (1 + right.satellite().number() % 5) / SPEED_OF_LIGHT_M_PER_S;
            return new KeplerEphemeris(
                    right.satellite(),
                    right.gpsNs() + GpsTime.nanos(laterS),
                    right.issueOfData(),
                    healthy,
                    right.fnav(),
                    right.elements(),
                    new ClockPolynomial(clock.gpsNs(), clock.biasS() + errorS, clock.driftSPerS(), 0),
                    right.groupDelay1S(),
                    right.groupDelay2S());
        }
    }

    @ParameterizedTest
    @EnumSource
    void oneSendingChangesNothingAndIsNamed(Wrong wrong) {
        List<Input> clean = inputs(simulation().withBase().withoutSsr());

        Outcome outcome = Outcome.of(with(clean, sent("sydney", wrong, second -> second == WRONG_S)));

        assertThat(outcome.solutions).isEqualTo(Outcome.of(clean).solutions);
        assertThat(outcome.alerts(AlertKind.EPHEMERIS_CONFLICT)).singleElement().satisfies(alert -> {
            assertThat(alert.source()).isEqualTo("sydney");
            assertThat(alert.message()).contains(Simulation.SOURCE);
            assertThat(alert.satellites()).hasSizeGreaterThan(30);
        });
    }

    @ParameterizedTest
    @EnumSource
    void aCarsOwnPagesOutrankTheOnlySource(Wrong wrong) {
        List<Input> alone = inputs(new Simulation(1, SECONDS, 1, 1).withNavigationPages()).stream()
                .filter(input -> input.topic() == Input.Topic.OBSERVATIONS)
                .toList();

        Outcome outcome = Outcome.of(with(alone, sent("sydney", wrong, second -> second >= WRONG_S)));

        assertThat(outcome.solutions)
                .isEqualTo(Outcome.of(alone).solutions)
                .last()
                .matches(Solution::hasPosition);
    }

    /** The car has dropped its own copies by then, because the fleet had them. */
    @ParameterizedTest
    @EnumSource(names = {"METRES", "KILOMETRES"})
    void aCarsOwnPagesOutrankASourceThatWasRightBefore(Wrong wrong) {
        List<Input> right = inputs(new Simulation(1, SECONDS, 1, 1).withoutSsr().withNavigationPages()).stream()
                .filter(input -> input.topic() == Input.Topic.OBSERVATIONS || input.receivedAtMs() < ms(WRONG_S))
                .toList();

        Outcome outcome = Outcome.of(with(right, sent(Simulation.SOURCE, wrong, second -> second >= WRONG_S)));

        // The satellite's ambiguities start afresh, which moves a position from carrier phase by centimetres.
        assertThat(last(outcome).minus(last(Outcome.of(right))).norm()).isLessThan(0.15);
    }

    @ParameterizedTest
    @CsvSource({"KILOMETRES,true", "UNHEALTHY,true", "NEARER_IN_TIME,true", "METRES,false", "KILOMETRES,false"})
    void aProviderOutranksTwoStrangersThatPersist(Wrong wrong, boolean base) {
        List<Input> clean = inputs(base ? simulation().withBase().withoutSsr() : simulation()).stream()
                .map(input -> base && input.key().equals(Simulation.SOURCE)
                        ? new Input(input.topic(), Simulation.BASE, input.receivedAtMs(), input.payload())
                        : input)
                .toList();
        List<Input> inputs = with(clean, sent("sydney", wrong, second -> second >= WRONG_S));

        Outcome outcome = Outcome.of(with(inputs, sent("perth", wrong, second -> second >= WRONG_S)));

        assertThat(outcome.solutions).isEqualTo(Outcome.of(clean).solutions);
    }

    /** The base has no ephemerides of its own, so its corrections change when the right ones win. */
    @ParameterizedTest
    @CsvSource({"METRES,false", "METRES,true", "KILOMETRES,false", "UNHEALTHY,false"})
    void correctRepeatsUndoWhatCameFirst(Wrong wrong, boolean pages) {
        Simulation simulation = new Simulation(1, SECONDS, 1, 1).withBase().withoutSsr();
        Faults truth = Faults.of(simulation());
        List<Input> late = inputs(pages ? simulation.withNavigationPages() : simulation).stream()
                .filter(input -> !input.key().equals(Simulation.SOURCE) || input.receivedAtMs() >= ms(WRONG_S))
                .toList();

        Outcome outcome = Outcome.of(with(late, sent("sydney", wrong, second -> second == -Simulation.LEAD_S)));

        assertThat(outcome.misses(truth.truth)).allMatch(Faults::isBounded);
        assertThat(outcome.solutions.subList(WRONG_S + 25, SECONDS)).allMatch(one -> one.carrier() == Carrier.FIXED);
        // Satellites do become healthy again, so that is nobody's fault.
        assertThat(outcome.alerts(AlertKind.EPHEMERIS_CONFLICT))
                .extracting(Alert::source)
                .isEqualTo(wrong == Wrong.UNHEALTHY ? List.of() : List.of("sydney"));
    }

    private static Simulation simulation() {
        return new Simulation(1, SECONDS, 1, 1).withDecodedEpochs();
    }

    private static List<Input> inputs(Simulation simulation) {
        List<Input> inputs = new ArrayList<>();
        simulation.inputs().forEachRemaining(inputs::add);
        return inputs;
    }

    /** The simulated stream's ephemerides, spoilt, at those of every second second that pass the test. */
    private static List<Input> sent(String source, Wrong wrong, IntPredicate when) {
        List<Correction> items = ((Payload.Corrections)
                        simulation().withoutSsr().at(0).get(0).payload())
                .items().stream().map(item -> wrong.of((KeplerEphemeris) item)).toList();
        return Stream.iterate(-Simulation.LEAD_S, second -> second < SECONDS, second -> second + 2)
                .filter(when::test)
                .map(second -> new Input(Input.Topic.CORRECTIONS, source, ms(second), new Payload.Corrections(items)))
                .toList();
    }

    private static List<Input> with(List<Input> inputs, List<Input> more) {
        return Stream.concat(inputs.stream(), more.stream())
                .sorted(Comparator.comparingLong(Input::receivedAtMs))
                .toList();
    }

    private static Vector3 last(Outcome outcome) {
        return Outcome.position(outcome.solutions.get(SECONDS - 1));
    }

    private static long ms(int second) {
        return GpsTime.toUnixMs(Simulation.START_GPS_NS) + 1000L * second;
    }
}
