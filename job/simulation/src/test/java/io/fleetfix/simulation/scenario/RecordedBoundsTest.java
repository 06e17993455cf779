package io.fleetfix.simulation.scenario;

import static java.lang.StrictMath.hypot;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The bounds on real recordings, under their real faults and with faults added. */
class RecordedBoundsTest {
    @Test
    void aWalkAmongHousesHasHonestSigmas() {
        List<Outcome.Miss> misses = Drive.ESTATE.outcome("off").misses(Drive.ESTATE.truth());
        assertThat(percent(misses, RecordedBoundsTest::isWithinSigma)).isBetween(50.0, 95.0);
    }

    /** Reid and others (2019) derive 0.57 m across a freeway lane. */
    @ParameterizedTest
    @CsvSource({"RIVERSIDE_SURVEYED,95", "KAMAKURA_RTK,95", "KLT,50"})
    void atTheRiskThatDrivingNeedsTheCrossTrackLevelFitsInALane(Drive drive, double percent) {
        List<Outcome.Miss> misses = Outcome.of(
                        drive.inputs(), Settings.parse("integrity.risk = 1e-7\ncorrections.surveyed = *"))
                .misses(drive.truth());

        assertThat(percent(misses, miss -> miss.solution().crossTrackPlM() <= 0.57))
                .isGreaterThanOrEqualTo(percent);
    }

    /** A recording has one start, which says little about a vehicle that is switched on anywhere along it. */
    @ParameterizedTest
    @CsvSource({"KLT,0.46", "TOKYO,0.89", "TST,3.16"})
    void aStartInMidStreetIsBounded(Drive drive, double meanM) {
        List<Input> inputs = drive.inputs();
        NavigableMap<Double, Vector3> truth = drive.truth();
        List<Outcome.Miss> misses = DoubleStream.iterate(truth.firstKey(), s -> s + 60 < truth.lastKey(), s -> s + 3)
                .mapToObj(startS -> between(inputs, startS, startS + 60))
                .flatMap(minute -> Outcome.of(minute, Faults.CODE_ONLY).misses(truth).stream())
                .toList();
        double percent =
                percent(misses, miss -> miss.horizontalM() > miss.solution().hplM());
        assertThat(misses.stream()
                        .mapToDouble(Outcome.Miss::horizontalM)
                        .average()
                        .orElseThrow())
                .isLessThanOrEqualTo(1.05 * meanM);
        assertThat(percent).isLessThanOrEqualTo(0.1);
    }

    @Test
    void falseLocksGiveNoUnboundedPosition() {
        Path folder = Shared.data("../cases/01-weak-signals-false-fix");
        Vector3 antennaM = new Vector3(4_313_748.47, 452_890.22, 4_661_040.22);
        assertThat(Outcome.of(Drive.read("--obs", folder + "/rover.obs.gz", "--nav", folder + "/broadcast.nav"))
                        .solutions)
                .filteredOn(Solution::hasPosition)
                .hasSizeGreaterThan(30)
                .allMatch(one -> Outcome.position(one).minus(antennaM).norm() < hypot(one.hplM(), one.vplM()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"off", "auto"})
    void onARealRoadStepsOfAllRangesAndAWalkOfGpsDoNotMislead(String carrier) {
        double startS = Drive.RIVERSIDE.truth().firstKey() + 1500;
        Faults faults =
                new Faults(between(Drive.RIVERSIDE.inputs(), startS - 100, startS + 150), Drive.RIVERSIDE.truth());
        Settings settings = Settings.DEFAULT.with("carrier", carrier);
        for (double metres : new double[] {10, 25}) {
            Outcome outcome = Outcome.of(faults.steppingEast(metres, startS, Double.MAX_VALUE), settings);
            assertThat(outcome.alerts(AlertKind.MEASUREMENT_JUMP))
                    .singleElement()
                    .satisfies(alert -> assertThat(alert.gpsTow()).isBetween(startS, startS + 6));
            assertThat(outcome.misses(faults.truth)).allMatch(Faults::isBounded);
        }
        for (boolean dopplers : new boolean[] {true, false}) {
            assertThat(faults.misleading(Outcome.of(
                            faults.walkingEast(one -> one.constellation() == Constellation.GPS, 0.2, startS, dopplers),
                            settings)))
                    .isEmpty();
        }
    }

    /** The header's position is 4.5 m off. */
    @Test
    void positionsFromAMisplacedBaseAreBoundedAndMarked() {
        Outcome outcome = Outcome.of(Drive.read(
                "--obs",
                Drive.KAMAKURA.file("rover.obs.gz").toString(),
                "--nav",
                Drive.KAMAKURA.file("broadcast.nav").toString(),
                "--base",
                Drive.KAMAKURA.file("base.obs.gz").toString()));
        Alert raised = outcome.alerts(AlertKind.BASE_POSITION).stream()
                .filter(alert -> alert.vehicle() != null)
                .findFirst()
                .orElseThrow();
        assertThat(outcome.misses(Drive.KAMAKURA.truth()))
                .filteredOn(miss -> miss.solution().gpsTow() >= raised.gpsTow())
                .isNotEmpty()
                .allMatch(Faults::isBounded);
    }

    @ParameterizedTest
    @ValueSource(strings = {"off", "auto"})
    void romasStepIsNamedInTimeAndDoesNotMoveThePosition(String carrier) {
        Outcome outcome = Drive.ROMA.outcome(carrier);
        List<Alert> alerts = about(outcome, "G02");
        assertThat(alerts).extracting(Alert::state).containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(alerts.get(0).gpsTow()).isBetween(504_900.0, 504_906.0);
        assertThat(alerts.get(1).gpsTow()).isBetween(505_800.0, 505_860.0);
        assertThat(meanPosition(outcome, true)
                        .minus(meanPosition(outcome, false))
                        .norm())
                .isLessThan(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"off", "auto"})
    void theFaultyCorrectionOfC26IsNamedWithinAMinuteAndClearedAfterItRecovers(String carrier) {
        Outcome outcome = Drive.UCR.outcome(carrier);
        List<Alert> alerts = about(outcome, "C26");
        assertThat(alerts).extracting(Alert::state).containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(alerts.get(0).gpsTow()).isLessThanOrEqualTo(79_900);
        assertThat(alerts.get(1).gpsTow()).isBetween(82_880.0, 82_960.0);
        assertThat(outcome.alerts(AlertKind.CORRECTION_FAULT).get(0).satellites())
                .hasToString("[C26]");
    }

    @Test
    void anOpenRoadRaisesFewFaults() {
        assertThat(Drive.RIVERSIDE.outcome("off").alerts(AlertKind.SATELLITE_FAULT))
                .filteredOn(alert -> alert.state() == Alert.State.RAISED)
                .hasSizeLessThanOrEqualTo(5);
    }

    /** These two receivers delay QZSS differently, by 1.6 m on L1 and 3.3 m on L2. */
    @Test
    void aBaseOfAnotherMakeRaisesNoFault() {
        Outcome outcome = Outcome.of(
                Drive.KAMAKURA.inputs(
                        "--base",
                        Drive.KAMAKURA.file("base.obs.gz").toString(),
                        "--base-position=-3959400.631,3385704.533,3667523.111"),
                Faults.CODE_ONLY);
        assertThat(outcome.alerts).singleElement().matches(alert -> alert.message()
                .startsWith("No ANTEX file"));
        assertThat(outcome.meanM(Drive.KAMAKURA)).isLessThan(0.3);
    }

    @Test
    void correctionsThatMatchNoEphemerisAreNamed() {
        assertThat(Drive.CUT0.outcome("off").alerts(AlertKind.CORRECTIONS_UNMATCHED))
                .anyMatch(alert -> alert.message().startsWith("BeiDou corrections"));
    }

    private static List<Alert> about(Outcome outcome, String satellite) {
        return outcome.alerts(AlertKind.SATELLITE_FAULT).stream()
                .filter(alert -> alert.satellites().contains(satellite))
                .toList();
    }

    /** The vehicle's epochs between these times, with the corrections that lead up to them. */
    private static List<Input> between(List<Input> inputs, double fromTow, double untilTow) {
        int week = GpsTime.week(GpsTime.ofUnixMs(inputs.get(inputs.size() - 1).receivedAtMs()));
        ToDoubleFunction<Input> tow =
                input -> GpsTime.seconds(GpsTime.ofUnixMs(input.receivedAtMs()) - GpsTime.ofWeek(week, 0));
        return Outcome.changingEpochs(
                inputs.stream()
                        .takeWhile(input -> tow.applyAsDouble(input) < untilTow + 2)
                        .filter(input -> input.key().equals("broadcast") || tow.applyAsDouble(input) > fromTow - 120)
                        .toList(),
                epoch -> GpsTime.secondsOfWeek(epoch.gpsNs()) >= fromTow
                                && GpsTime.secondsOfWeek(epoch.gpsNs()) < untilTow
                        ? epoch
                        : null);
    }

    private static boolean isWithinSigma(Outcome.Miss miss) {
        return miss.horizontalM()
                <= hypot(miss.solution().sigmaNM(), miss.solution().sigmaEM());
    }

    private static double percent(List<Outcome.Miss> misses, Predicate<Outcome.Miss> test) {
        return 100.0 * misses.stream().filter(test).count() / misses.size();
    }

    private static Vector3 meanPosition(Outcome outcome, boolean duringFault) {
        List<Vector3> positions = outcome.solutions.stream()
                .filter(solution -> solution.hasPosition()
                        && (solution.gpsTow() >= 504_900 && solution.gpsTow() <= 505_800) == duringFault)
                .map(Outcome::position)
                .toList();
        return positions.stream().reduce(Vector3.ZERO, Vector3::plus).times(1.0 / positions.size());
    }
}
