package io.fleetfix.simulation.scenario;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Changes;
import io.fleetfix.simulation.testing.Outages;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** PPP on a simulated drive, whose truth is exact. */
class PppTest {
    private static final String CAR = "car-1";
    private static final Settings CODE_ONLY = Settings.DEFAULT.with("carrier", "off");

    private static final Settings SHORT_RANGE = Settings.DEFAULT.with("corrections.base_range_km", "2.65");

    /** One solution against the truth. */
    private record Point(long second, Solution solution, Vector3 errorNedM) {
        double horizontalM() {
            return Math.hypot(errorNedM.x(), errorNedM.y());
        }

        @Override
        public String toString() {
            return String.format(
                    Locale.ROOT,
                    "%d s: %.2f m within %.2f m, %.2f m within %.2f m",
                    second,
                    horizontalM(),
                    solution.hplM(),
                    abs(errorNedM.z()),
                    solution.vplM());
        }

        boolean isBounded() {
            return horizontalM() <= solution.hplM() && abs(errorNedM.z()) <= solution.vplM();
        }
    }

    private long startGpsNs = Simulation.START_GPS_NS;
    private Simulation simulation = drive(420);
    private List<Input> all;

    /** The simulator's ionosphere is the model's. A real one is not, so here each slant delay is off by a metre or two. */
    @Test
    void itConvergesAndIsNoWorseThanTheCodeOnTheWay() {
        List<Input> inputs = Outcome.changingEpochs(
                inputs(),
                epoch -> Outcome.changingSignals(epoch, one -> {
                    double frequencyHz = Signals.frequencyHz(one.satellite().constellation(), one.band(), 0);
                    double delayM = 1.5
                            * new SplittableRandom(one.satellite().index()).nextGaussian()
                            * Signals.ionosphereScale(frequencyHz);
                    return Outcome.measured(
                            one,
                            one.codeM() + delayM,
                            one.phaseCycles() - delayM * frequencyHz / SPEED_OF_LIGHT_M_PER_S,
                            one.dopplerHz(),
                            one.cn0DbHz());
                }));
        List<Point> ppp = solve(inputs, Settings.DEFAULT);
        List<Point> code = solve(inputs, CODE_ONLY);
        assertThat(ppp).allMatch(Point::isBounded);
        for (int from = 0; from < 420; from += 60) {
            assertThat(meanM(ppp, from, from + 60)).as("from second %d", from).isLessThan(meanM(code, from, from + 60));
        }
        assertThat(meanM(ppp, 360, 420)).isLessThan(0.25);
        assertThat(at(ppp, 400).solution().carrier()).isEqualTo(Carrier.FLOAT);
        assertThat(at(ppp, 400).solution().hplM())
                .isLessThan(at(code, 400).solution().hplM() / 2);
        assertThat(code).allMatch(point -> point.solution().carrier() == Carrier.NONE);
    }

    /** With a right ionosphere and unbiased codes, the code filter is good to a decimetre long before PPP is. */
    @Test
    void whereTheIonospheresModelIsRightItKeepsUpWithTheCode() {
        List<Point> ppp = new ArrayList<>();
        List<Point> code = new ArrayList<>();
        for (int seed = 1; seed <= 4; seed++) {
            simulation = new Simulation(1, 240, 1, seed).withDecodedEpochs();
            all = null;
            ppp.addAll(solve(inputs(), Settings.DEFAULT));
            code.addAll(solve(inputs(), CODE_ONLY));
        }
        System.out.printf(
                Locale.ROOT, "First four minutes: PPP %.3f m, code %.3f m%n", meanM(ppp, 0, 240), meanM(code, 0, 240));
        assertThat(ppp).allMatch(Point::isBounded);
        assertThat(meanM(ppp, 0, 240)).isLessThan(1.3 * meanM(code, 0, 240));
    }

    @Test
    void phaseBiasesLetItFixIntegers() {
        simulation = drive(600).withPhaseBiases();
        List<Point> ppp = solve(inputs(), Settings.DEFAULT);
        assertThat(ppp)
                .allMatch(Point::isBounded)
                .filteredOn(point -> point.solution().carrier() == Carrier.FIXED)
                .hasSizeGreaterThan(120)
                .allMatch(point ->
                        point.horizontalM() < 0.05 && abs(point.errorNedM().z()) < 0.2);
    }

    @Test
    void anOutageWithSlipsOnEveryPhaseCostsNoConvergence() {
        List<Point> whole = solve(inputs(), Settings.DEFAULT);
        List<Point> cut = solve(Outages.cut(inputs(), 330, 1000, 1), Settings.DEFAULT);
        assertThat(cut).hasSize(whole.size() - Outages.LENGTH_S).allMatch(Point::isBounded);
        assertThat(at(cut, 345).solution().hplM())
                .isLessThan(1.2 * at(whole, 345).solution().hplM());
        assertThat(at(cut, 345).errorNedM().minus(at(whole, 345).errorNedM()).norm())
                .isLessThan(0.2);
    }

    /** The second provider's clocks differ from the first's by decimetres, satellite by satellite, as real ones do. */
    @Test
    void aChangeOfProviderMakesNoJump() {
        List<Input> inputs = inputs().stream()
                .map(input -> input.topic() == Input.Topic.CORRECTIONS && second(input) >= 300
                        ? withClocks(input, "another-ssr", clock -> 5 + 0.1 * (clock.slot() % 7))
                        : input)
                .toList();
        List<Point> ppp = solve(inputs, Settings.DEFAULT);
        assertThat(at(ppp, 295).solution().source()).isEqualTo(Simulation.SOURCE);
        assertThat(at(ppp, 320).solution().source()).isEqualTo("another-ssr");
        requireSmooth(ppp, 295, 330);
    }

    @Test
    void aChangeOfEphemerisMakesNoJump() {
        startGpsNs -= 300 * NS_PER_S;
        simulation = drive(340);
        requireSmooth(solve(inputs(), Settings.DEFAULT), 290, 335);
    }

    /** A drift this slow passes any test of one epoch, and the geometry would turn it into metres. */
    @ParameterizedTest
    @ValueSource(doubles = {0.002, 0.01})
    void aCorrectionThatDriftsAwayBreaksNoBound(double rateMPerS) {
        int faulty =
                solve(inputs().subList(0, inputs().size() / 10), Settings.DEFAULT.with("explain_every_s", "1")).stream()
                        .flatMap(point -> point.solution().signals().stream())
                        .filter(signal -> signal.satellite().startsWith("E") && signal.elevationDeg() > 25)
                        .min(Comparator.comparingDouble(SignalReport::elevationDeg))
                        .map(signal -> Satellite.parse(signal.satellite()).index())
                        .orElseThrow();
        List<Input> inputs = inputs().stream()
                .map(input ->
                        withClocks(input, input.key(), clock -> clock.slot() == faulty ? rateMPerS * second(input) : 0))
                .toList();
        List<Point> ppp = solve(inputs, Settings.DEFAULT);
        assertThat(ppp).allMatch(Point::isBounded);
    }

    /** The car is within 2.65 km of the base from its 12th second to about its 60th. */
    @Test
    void aVehicleThatLeavesABasesRangeKeepsItsPrecision() {
        simulation = drive(150).withBase();
        requireTakenOver(inputs(), SHORT_RANGE);
    }

    @Test
    void soDoesOneWhoseBaseFallsSilent() {
        simulation = drive(210).withBase();
        requireTakenOver(withBaseUntil(60), Settings.DEFAULT);
    }

    /** A national datum is a metre or two off. The smaller offset is one that PPP cannot see for a long time. */
    @ParameterizedTest
    @CsvSource({"1.5,0", "0,-1.5", "0.5,0.5"})
    void aBaseInAnotherFrameBreaksNoBoundOfPpp(double northM, double eastM) {
        simulation = drive(270).withBase();
        for (List<Point> points : List.of(
                solve(Changes.withBaseMoved(inputs(), northM, eastM), SHORT_RANGE),
                solve(Changes.withBaseMoved(withBaseUntil(60), northM, eastM), Settings.DEFAULT))) {
            assertThat(at(points, 50).solution().carrier()).isEqualTo(Carrier.FIXED);
            assertThat(at(points, 50).horizontalM()).isCloseTo(Math.hypot(northM, eastM), within(0.05));
            assertThat(afterTheBase(points)).hasSizeGreaterThan(20).allMatch(Point::isBounded);
        }
    }

    @Test
    void pppLetsGoOfABaseInAnotherFrame() {
        simulation = drive(600).withBase();
        List<Point> points = solve(Changes.withBaseMoved(withBaseUntil(60), 1.5, 0), Settings.DEFAULT);
        assertThat(afterTheBase(points)).allMatch(Point::isBounded);
        assertThat(meanM(points, 540, 600)).isLessThan(0.25);
    }

    /** The position is kept either way. Its bound is too, if the base's frame is stated. */
    private void requireTakenOver(List<Input> inputs, Settings settings) {
        List<Point> stated = solve(inputs, settings.with("frame." + Simulation.BASE, "0 0 0"));
        for (List<Point> points : List.of(stated, solve(inputs, settings))) {
            assertThat(at(points, 50).solution().carrier()).isEqualTo(Carrier.FIXED);
            assertThat(points).allMatch(Point::isBounded);
            assertThat(afterTheBase(points)).hasSizeGreaterThan(20).allMatch(point -> point.horizontalM() < 0.1);
        }
        assertThat(afterTheBase(stated)).allMatch(point -> point.solution().hplM() < 0.6);
    }

    private static List<Point> afterTheBase(List<Point> points) {
        return points.stream()
                .filter(point -> point.second() > 50 && point.solution().mode() == Mode.PPP)
                .toList();
    }

    private List<Input> withBaseUntil(int lastSecond) {
        return inputs().stream()
                .filter(input -> !input.key().equals(Simulation.BASE) || second(input) <= lastSecond)
                .toList();
    }

    private Simulation drive(int seconds) {
        return new Simulation(1, seconds, 1, 7, startGpsNs).withDecodedEpochs();
    }

    private List<Input> inputs() {
        if (all == null) {
            all = new ArrayList<>();
            simulation.inputs().forEachRemaining(all::add);
        }
        return all;
    }

    private static Input withClocks(Input input, String source, ToDoubleFunction<SsrClock> errorM) {
        return changing(
                input,
                source,
                item -> item instanceof SsrClock clock
                        ? new SsrClock(
                                clock.satellite(), clock.header(), clock.c0M() + errorM.applyAsDouble(clock), 0, 0)
                        : item);
    }

    private static Input changing(Input input, String source, UnaryOperator<Correction> change) {
        return input.payload() instanceof Payload.Corrections corrections
                ? new Input(
                        input.topic(),
                        source,
                        input.receivedAtMs(),
                        new Payload.Corrections(
                                corrections.items().stream().map(change).toList()))
                : input;
    }

    private long second(Input input) {
        return (GpsTime.ofUnixMs(input.receivedAtMs()) - startGpsNs) / NS_PER_S;
    }

    private List<Point> solve(List<Input> inputs, Settings settings) {
        List<Point> points = new ArrayList<>();
        for (Solution solution : Outcome.of(inputs, settings).solutions) {
            long gpsNs = GpsTime.ofWeek(solution.gpsWeek(), solution.gpsTow());
            if (solution.hasPosition()) {
                Vector3 errorNedM =
                        LocalFrame.at(simulation.truthEcefM(CAR, gpsNs)).offsetNedM(Outcome.position(solution));
                points.add(new Point(Math.round(GpsTime.seconds(gpsNs - startGpsNs)), solution, errorNedM));
            }
        }
        return points;
    }

    private static void requireSmooth(List<Point> points, int from, int to) {
        for (int second = from; second < to; second++) {
            Vector3 stepM =
                    at(points, second + 1).errorNedM().minus(at(points, second).errorNedM());
            assertThat(Math.hypot(stepM.x(), stepM.y()))
                    .as("the step after second %d", second)
                    .isLessThan(0.06);
        }
        assertThat(at(points, to).solution().hplM())
                .isLessThan(1.2 * at(points, from).solution().hplM());
    }

    private static Point at(List<Point> points, int second) {
        return points.stream()
                .filter(point -> point.second() == second)
                .findFirst()
                .orElseThrow();
    }

    private static double meanM(List<Point> points, int from, int to) {
        return points.stream()
                .filter(point -> point.second() >= from && point.second() < to)
                .mapToDouble(Point::horizontalM)
                .average()
                .orElseThrow();
    }
}
