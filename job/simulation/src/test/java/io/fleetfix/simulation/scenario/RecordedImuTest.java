package io.fleetfix.simulation.scenario;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.toDegrees;
import static java.lang.StrictMath.atan2;
import static java.lang.StrictMath.hypot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.testing.Changes;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A real drive with its IMU, whole and spoilt. */
@Timeout(600)
class RecordedImuTest {
    private static final Drive DRIVE = Drive.TOKYO;

    @Test
    void itIsMoreAccurateAndKnowsWhichWayItPoints() {
        Outcome outcome = Drive.TOKYO_IMU.outcome("auto");
        List<Outcome.Miss> misses = outcome.misses(DRIVE.truth());
        assertThat(misses.stream().filter(miss -> miss.horizontalM() <= 1).count())
                .isGreaterThanOrEqualTo((long) (0.95 * DRIVE.truth().size()));
        assertThat(misses).allMatch(miss -> miss.horizontalM() < miss.solution().hplM());
        assertThat(outcome.meanM(DRIVE))
                .isLessThanOrEqualTo(DRIVE.outcome("auto").meanM(DRIVE));
        assertThat(outcome.alerts(AlertKind.IMU_FAULT)).isEmpty();
        assertThat(outcome.alerts(AlertKind.IMU_MOUNTING)).isEmpty();
        assertPointsAlongItsWay(outcome);
    }

    private static void assertPointsAlongItsWay(Outcome outcome) {
        assertThat(outcome.solutions)
                .filteredOn(one -> hypot(one.vnMps(), one.veMps()) > 10)
                .hasSizeGreaterThan(300)
                .allSatisfy(one -> {
                    assertThat(Math.IEEEremainder(one.headingDeg() - toDegrees(atan2(one.veMps(), one.vnMps())), 360))
                            .isCloseTo(0, within(3.0));
                    assertThat(hypot(one.rollDeg(), one.pitchDeg())).isLessThan(8);
                });
    }

    /** The simulated cars never stop. */
    @Test
    void aWalkOfAllSignalsShowsWhileTheCarStands() {
        Faults drive = new Faults(inputs(), DRIVE.truth());
        List<Solution> standing = Outcome.of(drive.inputs, Faults.CODE_ONLY).solutions.stream()
                .filter(one -> one.headingDeg() >= 0 && hypot(one.vnMps(), one.veMps()) < 0.03)
                .toList();
        int first = IntStream.range(0, standing.size() - 150)
                .filter(i -> standing.get(i + 150).gpsTow() - standing.get(i).gpsTow() < 31)
                .findFirst()
                .orElseThrow();
        double fromTow = standing.get(first).gpsTow();
        Outcome outcome = Outcome.of(drive.walkingEast(any -> true, 0.3, fromTow, true), Faults.CODE_ONLY);
        Solution end = outcome.solutions.stream()
                .filter(one -> one.gpsTow() > fromTow + 29)
                .findFirst()
                .orElseThrow();
        assertThat(end.hplM()).isGreaterThan(0.3 * 29);
        assertThat(outcome.misses(drive.truth.subMap(fromTow, true, fromTow + 30, true)))
                .allMatch(Faults::isBounded);
    }

    /** The sensor as it was recorded is pitched down by about 2 degrees. */
    @ParameterizedTest
    @CsvSource({"0,10", "0,25", "0,-25", "-8,-10"})
    void aTurnedImuIsLearnedAndReported(double pitchDeg, double headingDeg) {
        Vector3 anglesRad = new Vector3(0, pitchDeg, headingDeg).times(Math.PI / 180);

        Outcome outcome = Outcome.of(Changes.changingSamples(inputs(), sample -> Changes.turned(sample, anglesRad)));

        assertThat(outcome.alerts(AlertKind.IMU_FAULT)).isEmpty();
        assertThat(outcome.alerts(AlertKind.IMU_MOUNTING)).singleElement().satisfies(alert -> assertThat(alert.value())
                .isCloseTo(hypot(pitchDeg - 2, headingDeg), within(1.5)));
        assertThat(outcome.meanM(DRIVE)).isLessThan(0.44);
        assertThat(outcome.misses(DRIVE.truth())).allMatch(Faults::isBounded);
        assertPointsAlongItsWay(outcome);
    }

    /** Only a real car's turns and pushes tell these apart. */
    static Stream<Arguments> faults() {
        return Stream.of(
                ImuTest.fault(
                        "in degrees",
                        s -> new ImuSample(
                                s.gpsNs(), s.forceMPerS2(), s.rateRadPerS().times(57.3))),
                ImuTest.fault("axes", s -> Changes.turned(s, new Vector3(0, 0, Math.PI))),
                ImuTest.fault("axes", s -> Changes.turned(s, new Vector3(0, 0, Math.PI / 2))),
                ImuTest.fault(
                        "axes",
                        s -> new ImuSample(
                                s.gpsNs(), s.forceMPerS2(), s.rateRadPerS().times(-1))),
                ImuTest.fault(
                        "GPS time", s -> new ImuSample(s.gpsNs() + 18 * NS_PER_S, s.forceMPerS2(), s.rateRadPerS())));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aWrongImuIsNamedAndDoesLittleHarm(String cause, UnaryOperator<ImuSample> change) {
        Outcome outcome = Outcome.of(Changes.changingSamples(inputs(), change));
        assertThat(outcome.alerts(AlertKind.IMU_FAULT))
                .first()
                .extracting(Alert::message)
                .asString()
                .contains(cause);
        assertThat(outcome.misses(DRIVE.truth()))
                .hasSize(DRIVE.truth().size())
                .allMatch(miss -> miss.horizontalM() < miss.solution().hplM());
        assertThat(outcome.meanM(DRIVE)).isLessThan(1.2 * DRIVE.outcome("auto").meanM(DRIVE));
    }

    private static List<Input> inputs() {
        return Drive.TOKYO_IMU.inputs();
    }
}
