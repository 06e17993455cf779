package io.fleetfix.simulation.scenario;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.min;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Changes;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A simulated car with an IMU, whole and spoilt. */
@Timeout(300)
class ImuTest {
    private static final int SECONDS = 200;
    private static final Faults DRIVE = Faults.of(new Simulation(1, SECONDS, 1, 1).withImus(number -> true));
    private static final long MIDWAY_GPS_NS = Simulation.START_GPS_NS + 100 * NS_PER_S + NS_PER_S / 2;

    @Test
    void whenEpochsStopSolutionsGoOnAtTheirRateUpToTheLimit() {
        List<Input> inputs =
                Outcome.changingEpochs(DRIVE.inputs, epoch -> abs(sinceS(epoch.gpsNs()) - 15) < 15 ? null : epoch);
        Outcome outcome = Outcome.of(inputs, Faults.CODE_ONLY.with("imu.max_outage_s", "20"));
        List<Solution> tunnel = outcome.solutions.stream()
                .filter(one -> abs(sinceS(one.gpsNs()) - 15) < 15)
                .toList();
        assertThat(tunnel)
                .hasSizeBetween(19, 20)
                .allMatch(one -> one.mode() == Mode.PREDICTED && one.headingDeg() >= 0);
        assertThat(tunnel.get(18).hplM()).isGreaterThan(2 * tunnel.get(1).hplM());
        assertThat(outcome.misses(DRIVE.truth)).allMatch(Faults::isBounded);
        assertThat(outcome.solutions).extracting(Solution::gpsNs).isSorted();
        assertThat(outcome.rejects).isEmpty();
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                fault("in g", s -> new ImuSample(s.gpsNs(), s.forceMPerS2().times(1 / 9.81), s.rateRadPerS())),
                fault("gravity is not along", s -> Changes.turned(s, new Vector3(Math.PI, 0, 0))),
                fault("GPS time", s -> new ImuSample(s.gpsNs() - 18 * NS_PER_S, s.forceMPerS2(), s.rateRadPerS())),
                fault("stopped", s -> s.gpsNs() > MIDWAY_GPS_NS ? null : s));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aWrongImuIsNamedAndTheErrorStaysBounded(String cause, UnaryOperator<ImuSample> change) {
        Outcome outcome = Outcome.of(Changes.changingSamples(DRIVE.inputs, change), Faults.CODE_ONLY);
        assertThat(outcome.alerts(AlertKind.IMU_FAULT))
                .first()
                .extracting(Alert::message)
                .asString()
                .contains(cause);
        assertThat(outcome.misses(DRIVE.truth)).hasSizeGreaterThan(SECONDS - 5).allMatch(Faults::isBounded);
    }

    @Test
    void aMountingIsForItsVehicleAlone() {
        List<Input> inputs = Changes.changingSamples(
                DRIVE.inputs, sample -> Changes.turned(sample, new Vector3(Math.PI, 0, Math.PI / 2)));
        assertThat(Outcome.of(inputs, Settings.parse("imu.mounting_deg.car-1 = 180 0 90"))
                        .solutions
                        .get(150)
                        .headingDeg())
                .isCloseTo(Outcome.of(DRIVE.inputs).solutions.get(150).headingDeg(), within(1e-3));
        assertThat(Outcome.of(inputs, Settings.parse("imu.mounting_deg.other = 180 0 90"))
                        .alerts(AlertKind.IMU_FAULT))
                .isNotEmpty();
    }

    @Test
    void aSimulatedCarAlignsInMotionAndCrossesItsTunnel() {
        Simulation simulation = new Simulation(5, 400, 1, 1).withMishaps().withImus(number -> number == 5);
        List<Input> inputs = new ArrayList<>();
        simulation.inputs().forEachRemaining(inputs::add);
        assertThat(Outcome.of(inputs).solutions)
                .filteredOn(one -> one.vehicle().equals("car-5"))
                .hasSize(400)
                .allMatch(Solution::hasPosition)
                .filteredOn(one -> one.mode() == Mode.PREDICTED)
                .hasSizeGreaterThan(60)
                .allSatisfy(one -> assertThat(Outcome.position(one)
                                .minus(simulation.truthEcefM("car-5", one.gpsNs()))
                                .norm())
                        .isLessThan(min(30, one.hplM())));
    }

    static Arguments fault(String cause, UnaryOperator<ImuSample> change) {
        return Arguments.of(cause, change);
    }

    private static double sinceS(long gpsNs) {
        return GpsTime.seconds(gpsNs - MIDWAY_GPS_NS);
    }
}
