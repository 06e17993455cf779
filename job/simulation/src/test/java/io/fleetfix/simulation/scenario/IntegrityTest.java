package io.fleetfix.simulation.scenario;

import static java.lang.Math.abs;
import static java.lang.StrictMath.pow;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.code.weighting.Weigher;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.setup.Positioners;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Bounds and alerts on a simulated drive with a base, under faults that are added to it. */
class IntegrityTest {
    private static final Faults DRIVE =
            Faults.of(new Simulation(1, 160, 1, 3).withBase().withoutSsr());
    private static final double FAULT_TOW = DRIVE.truth.firstKey() + 39.5;

    @ParameterizedTest
    @ValueSource(strings = {"off", "auto"})
    void aSoundDriveIsBoundedAndRaisesNothingCritical(String carrier) {
        Outcome outcome = Outcome.of(DRIVE.inputs, Settings.DEFAULT.with("carrier", carrier));
        assertThat(outcome.misses(DRIVE.truth)).hasSize(160).allMatch(Faults::isBounded);
        assertThat(outcome.alerts)
                .noneMatch(alert -> alert.gpsTow() > FAULT_TOW - 30
                        && alert.state() == Alert.State.RAISED
                        && alert.severity() == AlertKind.Severity.CRITICAL);
        assertThat(outcome.alerts(AlertKind.INTERFERENCE)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"1,false", "2,false", "3,false", "1,true", "2,true", "3,true"})
    void stepsAndRampsOfAFewSatellitesDoNotMislead(int count, boolean ramp) {
        List<Satellite> satellites = new ArrayList<>(DRIVE.satellites());
        for (int seed = 0; seed < 4; seed++) {
            Random random = new Random(100L * count + seed);
            Collections.shuffle(satellites, random);
            Map<Satellite, Double> sizes = new HashMap<>();
            satellites
                    .subList(0, count)
                    .forEach(satellite -> sizes.put(
                            satellite,
                            (random.nextBoolean() ? 1 : -1) * (ramp ? 0.01 : 2) * pow(25, random.nextDouble())));
            List<Input> inputs = DRIVE.with((satellite, sight, tow) -> {
                double size = tow < FAULT_TOW ? 0 : sizes.getOrDefault(satellite, 0.0);
                return ramp ? new Faults.Lengthening(size * (tow - FAULT_TOW), size) : new Faults.Lengthening(size, 0);
            });
            assertThat(DRIVE.misleading(Outcome.of(inputs, Faults.CODE_ONLY)))
                    .as("faults %s", sizes)
                    .isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({"10,off", "25,off", "10,auto", "25,auto"})
    void aStepOfAllRangesIsCriticalUntilTheyStepBack(double metres, String carrier) {
        Outcome outcome = Outcome.of(
                DRIVE.steppingEast(metres, FAULT_TOW, FAULT_TOW + 70), Settings.DEFAULT.with("carrier", carrier));
        List<Alert> alerts = outcome.alerts(AlertKind.MEASUREMENT_JUMP);
        assertThat(alerts).extracting(Alert::state).containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(alerts.get(0).gpsTow()).isBetween(FAULT_TOW, FAULT_TOW + 1);
        assertThat(alerts.get(0).value()).isCloseTo(metres, within(1.0));
        assertThat(alerts.get(1).gpsTow()).isGreaterThan(FAULT_TOW + 70);
        assertThat(DRIVE.misleading(outcome)).isEmpty();
    }

    @Test
    void aJumpThatNoVehicleCanMakeIsFollowedAndReported() {
        Outcome outcome = Outcome.of(DRIVE.steppingEast(4000, FAULT_TOW, Double.MAX_VALUE), Faults.CODE_ONLY);
        List<Alert> jumps = outcome.alerts(AlertKind.POSITION_JUMP);
        assertThat(jumps).extracting(Alert::state).containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(jumps.get(0).gpsTow()).isBetween(FAULT_TOW, FAULT_TOW + 6);
        assertThat(jumps.get(0).value()).isBetween(3500.0, 4500.0);
    }

    /** Here GPS is most of what is tracked, so it outvotes the rest. */
    @ParameterizedTest
    @CsvSource({"off,true", "off,false", "auto,true", "auto,false"})
    void aWalkOfOneConstellationDoesNotMislead(String carrier, boolean dopplers) {
        Predicate<Satellite> gps = satellite -> satellite.constellation() == Constellation.GPS;
        List<Satellite> others =
                DRIVE.satellites().stream().filter(gps.negate()).limit(8).toList();
        List<Input> inputs = Outcome.changingEpochs(
                DRIVE.walkingEast(gps, 0.2, FAULT_TOW, dopplers),
                epoch -> Outcome.changingSignals(
                        epoch, o -> gps.test(o.satellite()) || others.contains(o.satellite()) ? o : null));
        assertThat(DRIVE.misleading(Outcome.of(inputs, Settings.DEFAULT.with("carrier", carrier))))
                .isEmpty();
    }

    @Test
    void aFallOfAllStrengthsIsNamedAsInterference() {
        List<Alert> alerts =
                Outcome.of(weakened(satellite -> true, 15), Faults.CODE_ONLY).alerts(AlertKind.INTERFERENCE);
        assertThat(alerts).extracting(Alert::state).containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(alerts.get(0).gpsTow()).isBetween(FAULT_TOW, FAULT_TOW + 6);
        assertThat(alerts.get(0).message()).contains("15 dB", "interference");
        assertThat(alerts.get(1).gpsTow()).isBetween(FAULT_TOW + 60, FAULT_TOW + 75);
    }

    @Test
    void jammedVehiclesAccuseNoSatelliteForTheFleet() {
        List<Input> inputs = new ArrayList<>();
        new Simulation(3, 110, 1, 3).withDecodedEpochs().inputs().forEachRemaining(inputs::add);
        long fromGpsNs = Simulation.START_GPS_NS + GpsTime.nanos(Simulation.FAULT_FROM_S - 10);
        List<Input> jammed = Outcome.changingEpochs(
                inputs,
                epoch -> epoch.gpsNs() < fromGpsNs
                        ? epoch
                        : Outcome.changingSignals(
                                epoch,
                                o -> new Observation(
                                        o.satellite(),
                                        o.signal(),
                                        o.codeM(),
                                        o.phaseCycles(),
                                        o.dopplerHz(),
                                        o.cn0DbHz() - 10,
                                        o.lockTimeS(),
                                        o.halfCycle())));
        Outcome outcome = Outcome.of(jammed, Faults.CODE_ONLY);

        assertThat(outcome.alerts(AlertKind.INTERFERENCE)).hasSize(3);
        assertThat(outcome.alerts(AlertKind.FLEET_SATELLITE_FAULT)).isEmpty();
        assertThat(Outcome.of(inputs, Faults.CODE_ONLY).alerts(AlertKind.FLEET_SATELLITE_FAULT))
                .isNotEmpty();
    }

    @Test
    void aWallThatShadesHalfOfTheSkyIsNoInterference() {
        assertThat(Outcome.of(weakened(satellite -> satellite.index() % 2 == 0, 15), Faults.CODE_ONLY)
                        .alerts(AlertKind.INTERFERENCE))
                .isEmpty();
    }

    @Test
    void aNoisierReceiverLearnsLargerSigmas() {
        Random random = new Random(1);
        Map<String, Double> biasesM = new HashMap<>();
        Outcome noisy = Outcome.of(
                changing(o -> Outcome.measured(
                        o,
                        o.codeM()
                                + biasesM.computeIfAbsent(o.satellite() + o.signal(), any -> 2 * random.nextGaussian())
                                + random.nextGaussian(),
                        o.phaseCycles(),
                        o.dopplerHz(),
                        o.cn0DbHz())),
                Faults.CODE_ONLY);
        assertThat(noisy.solutions.get(150).sigmaNM())
                .isGreaterThan(3
                        * Outcome.of(DRIVE.inputs, Faults.CODE_ONLY)
                                .solutions
                                .get(150)
                                .sigmaNM());
        assertThat(noisy.misses(DRIVE.truth)).allMatch(Faults::isBounded);
        assertThat(noisy.alerts(AlertKind.MEASUREMENT_JUMP)).isEmpty();
    }

    @Test
    void reversedDopplersGiveTheSamePositions() {
        assertThat(Outcome.of(
                                changing(o ->
                                        Outcome.measured(o, o.codeM(), o.phaseCycles(), -o.dopplerHz(), o.cn0DbHz())),
                                Faults.CODE_ONLY)
                        .solutions)
                .isEqualTo(Outcome.of(DRIVE.inputs, Faults.CODE_ONLY).solutions);
    }

    @Test
    void noFixCountsEachKindOfExclusion() {
        List<Satellite> satellites = DRIVE.satellites();
        Outcome outcome = Outcome.of(changing(o -> {
            int place = satellites.indexOf(o.satellite());
            return place < 0 || place >= 12
                    ? null
                    : Outcome.measured(
                            o, place < 3 ? Double.NaN : o.codeM(), o.phaseCycles(), o.dopplerHz(), place < 10 ? 7 : 45);
        }));
        assertThat(outcome.solutions).noneMatch(Solution::hasPosition);
        assertThat(outcome.alerts(AlertKind.NO_FIX))
                .singleElement()
                .extracting(Alert::message)
                .isEqualTo(
                        "No position: 12 satellites are tracked; 7 below the strength mask of 20 dB-Hz, 3 with no usable pseudorange, 2 usable, of which too few agree on a position");
    }

    @ParameterizedTest
    @CsvSource({"22,false", "40,true"})
    void fourSignalsStartAFilterOnlyIfTheyAreTooStrongToBeFalseLocks(double dbHz, boolean starts) {
        List<Satellite> four = DRIVE.satellites().subList(0, 4);
        Outcome outcome = Outcome.of(changing(o -> four.contains(o.satellite())
                ? Outcome.measured(o, o.codeM(), o.phaseCycles(), o.dopplerHz(), dbHz)
                : null));
        assertThat(outcome.solutions.stream().anyMatch(Solution::hasPosition)).isEqualTo(starts);
    }

    @Test
    void aNumericalFailureGivesARowAndIsCounted() {
        Outcome outcome = new Outcome();
        Weigher sound = Positioners.weigher(Faults.CODE_ONLY);
        LocalRun run = new LocalRun(
                Faults.CODE_ONLY,
                problem -> {
                    if (outcome.solutions.size() == 20) {
                        throw new ArithmeticException("a covariance is not positive definite");
                    }
                    return sound.weigh(problem);
                },
                outcome);
        DRIVE.inputs.forEach(run::accept);
        assertThat(outcome.solutions)
                .hasSize(160)
                .filteredOn(one -> !one.hasPosition())
                .containsExactly(outcome.solutions.get(20));
        assertThat(outcome.rejects).singleElement().asString().contains("not positive definite");
    }

    private static List<Input> changing(UnaryOperator<Observation> change) {
        return Outcome.changingEpochs(DRIVE.inputs, epoch -> Outcome.changingSignals(epoch, change));
    }

    /** For a minute. */
    private static List<Input> weakened(Predicate<Satellite> which, double db) {
        return Outcome.changingEpochs(
                DRIVE.inputs,
                epoch -> abs(GpsTime.secondsOfWeek(epoch.gpsNs()) - FAULT_TOW - 30) > 30
                        ? epoch
                        : Outcome.changingSignals(
                                epoch,
                                o -> which.test(o.satellite())
                                        ? Outcome.measured(
                                                o, o.codeM(), o.phaseCycles(), o.dopplerHz(), o.cn0DbHz() - db)
                                        : o));
    }
}
