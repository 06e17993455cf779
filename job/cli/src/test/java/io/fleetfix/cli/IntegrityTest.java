package io.fleetfix.cli;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.StrictMath.hypot;
import static java.lang.StrictMath.pow;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The bounds on real recordings, their real faults, and seeded ones added to them. */
class IntegrityTest {

    @ParameterizedTest
    @CsvSource({"UCR,0.1,5", "KAMAKURA,0.1,5", "RIVERSIDE,0.1,3", "KLT,1,6", "TOKYO,1,6", "TST,1,20"})
    void protectionLevelsBoundTheErrorAndAreTightEnoughToUse(Drive drive, double percentOver, double medianM)
            throws IOException {
        assertThat(AccuracyTest.percent(
                        drive, miss -> miss.horizontalM() > miss.solution().hplM()))
                .isLessThanOrEqualTo(percentOver);
        assertThat(AccuracyTest.percent(
                        drive, miss -> miss.verticalM() > miss.solution().vplM()))
                .isLessThanOrEqualTo(percentOver);
        double[] levelsM = AccuracyTest.outcome(drive).solutions.stream()
                .filter(Solution::hasPosition)
                .mapToDouble(Solution::hplM)
                .toArray();
        assertThat(Median.of(levelsM, levelsM.length)).isLessThanOrEqualTo(medianM);
        List<Outcome.Miss> misses = AccuracyTest.outcome(drive).misses(drive.truth());
        AccuracyTest.requireInManual(
                drive,
                "%,d | %d | %.1f m | %.0f %% |",
                misses.size(),
                misses.stream()
                        .filter(miss -> miss.horizontalM() > miss.solution().hplM()
                                || miss.verticalM() > miss.solution().vplM())
                        .count(),
                Median.of(
                        misses.stream()
                                .mapToDouble(miss -> miss.solution().hplM())
                                .toArray(),
                        misses.size()),
                100.0
                        * misses.stream()
                                .filter(miss -> miss.horizontalM()
                                        <= hypot(
                                                miss.solution().sigmaNM(),
                                                miss.solution().sigmaEM()))
                                .count()
                        / misses.size());
    }

    /** A recording has one start, which says little about a vehicle that is switched on anywhere along it. */
    @ParameterizedTest
    @EnumSource(names = {"KLT", "TOKYO", "TST"})
    void theManualSaysHowOftenAStartInMidStreetBreaksTheBound(Drive drive) throws IOException {
        List<Input> inputs = drive.inputs();
        NavigableMap<Double, Vector3> truth = drive.truth();
        List<Outcome.Miss> misses = DoubleStream.iterate(truth.firstKey(), s -> s + 60 < truth.lastKey(), s -> s + 3)
                .mapToObj(startS -> Outcome.changingEpochs(inputs, epoch -> {
                    double sinceS = GpsTime.secondsOfWeek(epoch.gpsNs()) - startS;
                    return sinceS >= 0 && sinceS < 60 ? epoch : null;
                }))
                .flatMap(minute -> Outcome.of(minute).misses(truth).stream())
                .toList();
        AccuracyTest.requireInManual(
                drive,
                "%.2f m | %.1f %% |",
                misses.stream().mapToDouble(Outcome.Miss::horizontalM).average().orElseThrow(),
                100.0
                        * misses.stream()
                                .filter(miss ->
                                        miss.horizontalM() > miss.solution().hplM())
                                .count()
                        / misses.size());
    }

    @Test
    void romasStepIsNamedInTimeAndDoesNotMoveThePosition() {
        Outcome outcome = AccuracyTest.outcome(Drive.ROMA);
        List<Alert> alerts = about(outcome, "G02");
        assertThat(alerts).extracting(Alert::state).containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(alerts.get(0).gpsTow()).isBetween(504_900.0, 504_906.0);
        assertThat(alerts.get(1).gpsTow()).isBetween(505_800.0, 505_860.0);
        assertThat(meanPosition(outcome, true)
                        .minus(meanPosition(outcome, false))
                        .norm())
                .isLessThan(1);
    }

    @Test
    void theFaultyCorrectionOfC26IsNamedWithinAMinuteAndClearedAfterItRecovers() {
        Outcome outcome = AccuracyTest.outcome(Drive.UCR);
        List<Alert> alerts = about(outcome, "C26");
        assertThat(alerts).extracting(Alert::state).containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(alerts.get(0).gpsTow()).isLessThanOrEqualTo(79_900);
        assertThat(alerts.get(1).gpsTow()).isBetween(82_880.0, 82_960.0);
        assertThat(outcome.alerts(AlertKind.CORRECTION_FAULT).get(0).satellites())
                .hasToString("[C26]");
    }

    @Test
    void anOpenRoadRaisesFewFaults() {
        assertThat(AccuracyTest.outcome(Drive.RIVERSIDE).alerts(AlertKind.SATELLITE_FAULT))
                .filteredOn(alert -> alert.state() == Alert.State.RAISED)
                .hasSizeLessThanOrEqualTo(5);
    }

    /** These two receivers delay QZSS differently, by 1.6 m on L1 and 3.3 m on L2. */
    @Test
    void aBaseOfAnotherMakeRaisesNoFault() {
        Outcome outcome = Outcome.of(Drive.KAMAKURA.inputs(
                "--base",
                Drive.KAMAKURA.file("base.obs.gz").toString(),
                "--base-position=-3959400.631,3385704.533,3667523.111"));
        assertThat(outcome.alerts).isEmpty();
        assertThat(outcome.meanM(Drive.KAMAKURA)).isLessThan(0.3);
    }

    @Test
    void correctionsThatMatchNoEphemerisAreNamed() {
        assertThat(AccuracyTest.outcome(Drive.CUT0).alerts(AlertKind.CORRECTIONS_UNMATCHED))
                .anyMatch(alert -> alert.message().startsWith("BeiDou corrections"));
    }

    /** The phase moves with the code, as it does when a satellite's clock is at fault. */
    @ParameterizedTest
    @CsvSource({"1,false", "2,false", "3,false", "1,true", "2,true", "3,true"})
    void underStepsAndRampsTheErrorIsBoundedOrAnAlertIsUpWithinSixSeconds(int count, boolean ramp) {
        NavigableMap<Double, Vector3> truth = Drive.RIVERSIDE.truth();
        double startS = truth.firstKey() + 90;
        List<Input> inputs = Drive.RIVERSIDE.inputs().stream()
                .takeWhile(input -> input.receivedAtMs() < GpsTime.toUnixMs(GpsTime.ofWeek(2114, startS + 240)))
                .filter(input -> input.key().equals("broadcast")
                        || input.receivedAtMs() > GpsTime.toUnixMs(GpsTime.ofWeek(2114, startS - 150)))
                .toList();
        List<Satellite> used = new ArrayList<>(
                Outcome.of(inputs, Settings.DEFAULT.with("explain", "true")).solutions.get(150).signals().stream()
                        .filter(signal -> signal.weight() > 0.5)
                        .map(signal -> Satellite.parse(signal.satellite()))
                        .toList());
        for (int seed = 0; seed < 8; seed++) {
            Random random = new Random(100L * count + seed);
            Collections.shuffle(used, random);
            Map<Satellite, Double> sizes = new HashMap<>();
            used.subList(0, count)
                    .forEach(satellite -> sizes.put(
                            satellite,
                            (random.nextBoolean() ? 1 : -1) * (ramp ? 0.01 : 2) * pow(25, random.nextDouble())));
            Outcome outcome = Outcome.of(Outcome.changingEpochs(
                    inputs,
                    epoch -> Outcome.changingSignals(epoch, o -> {
                        double sinceS = GpsTime.secondsOfWeek(epoch.gpsNs()) - startS;
                        double size = sinceS < 0 ? 0 : sizes.getOrDefault(o.satellite(), 0.0);
                        double perM = Signals.frequencyHz(o.satellite().constellation(), o.band(), 0)
                                / SPEED_OF_LIGHT_M_PER_S;
                        double faultM = ramp ? size * sinceS : size;
                        return Outcome.measured(
                                o,
                                o.codeM() + faultM,
                                o.phaseCycles() + faultM * perM,
                                o.dopplerHz() - (ramp ? size * perM : 0),
                                o.cn0DbHz());
                    })));
            assertThat(outcome.misses(truth))
                    .hasSizeGreaterThan(300)
                    .as("faults %s", sizes)
                    .allMatch(miss -> (miss.horizontalM() <= miss.solution().hplM()
                                    && miss.verticalM() <= miss.solution().vplM())
                            || alertUp(outcome, miss.solution().gpsTow() + 6));
        }
    }

    /** All ranges move at once, as under spoofing. */
    @Test
    void aJumpThatNoVehicleCanMakeIsFollowedAndReported() {
        List<Input> rover = Drive.KLT.inputs();
        Map<Long, Epoch> base = new HashMap<>();
        for (Input input : rover) {
            if (input.payload() instanceof Payload.Corrections corrections
                    && corrections.items().get(0) instanceof BaseEpoch one) {
                base.put(one.gpsNs() / NS_PER_S, one.epoch());
            }
        }
        Outcome outcome = Outcome.of(Outcome.changingEpochs(
                rover,
                epoch -> GpsTime.secondsOfWeek(epoch.gpsNs()) < 358_650 ? epoch : base.get(epoch.gpsNs() / NS_PER_S)));
        List<Alert> jumps = outcome.alerts(AlertKind.POSITION_JUMP);
        assertThat(jumps).extracting(Alert::state).containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(jumps.get(0).gpsTow()).isBetween(358_650.0, 358_656.0);
        assertThat(jumps.get(0).value()).isBetween(3500.0, 5000.0);
    }

    private static boolean alertUp(Outcome outcome, double tow) {
        return outcome.alerts.stream()
                        .filter(alert -> alert.gpsTow() <= tow
                                && Set.of(AlertKind.SATELLITE_FAULT, AlertKind.PROTECTION_LEVEL)
                                        .contains(alert.kind()))
                        .mapToInt(alert -> alert.state() == Alert.State.RAISED ? 1 : -1)
                        .sum()
                > 0;
    }

    private static List<Alert> about(Outcome outcome, String satellite) {
        return outcome.alerts(AlertKind.SATELLITE_FAULT).stream()
                .filter(alert -> alert.satellites().contains(satellite))
                .toList();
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
