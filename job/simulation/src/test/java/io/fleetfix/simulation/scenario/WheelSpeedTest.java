package io.fleetfix.simulation.scenario;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Simulated cars with an IMU and wheel ticks, in a tunnel of 60 s. */
class WheelSpeedTest {
    private static final int ENTRY_S = 90;
    private static final int EXIT_S = 150;
    private static final List<Faults> DRIVES = IntStream.rangeClosed(1, 6)
            .mapToObj(seed -> Faults.of(new Simulation(1, EXIT_S + 35, 1, seed)
                    .withImus(number -> true)
                    .withWheels()))
            .toList();

    @Test
    void wheelsAtLeastHalveTheErrorAlongTheRoad() {
        double withM = 0;
        double withoutM = 0;
        for (Faults drive : DRIVES) {
            Outcome outcome = throughTunnel(drive, (second, speed) -> speed);

            assertThat(outcome.misses(drive.truth)).hasSize(EXIT_S + 35).allMatch(Faults::isBounded);
            assertThat(outcome.alerts(AlertKind.WHEEL_FAULT)).isEmpty();
            withM += largestAlongM(drive, outcome) / DRIVES.size();
            withoutM += largestAlongM(drive, throughTunnel(drive, (second, speed) -> Double.NaN)) / DRIVES.size();
        }

        System.out.printf(
                Locale.ROOT, "Largest error along the road: %.2f m, and %.2f m without wheels%n", withM, withoutM);
        assertThat(withM).isLessThan(withoutM / 2);
    }

    /** A wheel spins or locks, from 20 s into the tunnel. The result should be that of leaving those samples out. */
    @ParameterizedTest
    @CsvSource({"1.3,8", "1.1,30", "0,8", "1e6,6"})
    void aSlippingWheelIsRejected(double factor, int seconds) {
        DoublePredicate slips = second -> second >= ENTRY_S + 20 && second < ENTRY_S + 20 + seconds;
        for (Faults drive : DRIVES.subList(0, 2)) {
            Outcome outcome = throughTunnel(drive, (second, speed) -> slips.test(second) ? factor * speed : speed);
            Outcome leftOut = throughTunnel(drive, (second, speed) -> slips.test(second) ? Double.NaN : speed);

            assertThat(outcome.misses(drive.truth)).allMatch(Faults::isBounded);
            assertThat(largestAlongM(drive, outcome)).isCloseTo(largestAlongM(drive, leftOut), within(1.0));
            assertThat(outcome.alerts(AlertKind.WHEEL_FAULT).get(0).message()).contains("slips");
            assertThat(leftOut.alerts(AlertKind.WHEEL_FAULT).get(0).message()).contains("stopped");
        }
    }

    /** The gate cannot tell these from the IMU's own drift. */
    @ParameterizedTest
    @CsvSource({"0.04,1", "-0.03,1", "0.05,40", "0.2,40", "-0.2,40"})
    void aSmallOrSlowSlipStaysWithinTheLevel(double share, double riseS) {
        for (Faults drive : DRIVES) {
            Outcome outcome = throughTunnel(
                    drive, (second, speed) -> speed * (1 + share * max(0, min(1, (second - ENTRY_S - 10) / riseS))));

            assertThat(outcome.misses(drive.truth)).allMatch(Faults::isBounded);
        }
    }

    @Test
    void theUnitAndTheSignDoNotMatterAndANewUnitIsLearned() {
        Faults drive = DRIVES.get(0);
        double expectedM = largestAlongM(drive, throughTunnel(drive, (second, speed) -> speed));

        assertThat(largestAlongM(drive, throughTunnel(drive, (second, speed) -> -0.04 * speed)))
                .isCloseTo(expectedM, within(1e-3));
        Outcome changed = throughTunnel(drive, (second, speed) -> second < 30 ? speed / 25 : speed);
        assertThat(largestAlongM(drive, changed)).isCloseTo(expectedM, within(1.0));
        assertThat(changed.alerts(AlertKind.WHEEL_FAULT))
                .extracting(Alert::state)
                .containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
    }

    /** Nothing but the IMU can tell, because the satellites all agree. */
    @ParameterizedTest
    @CsvSource({"off,0.5", "auto,0.5", "off,-1"})
    void aWalkOfAllSignalsWhileDrivingStaysWithinTheLevel(String carrier, double mPerS) {
        for (Faults drive : DRIVES.subList(0, 3)) {
            List<Input> inputs = drive.walkingEast(any -> true, mPerS, drive.truth.firstKey() + ENTRY_S, true);
            Outcome outcome = Outcome.of(inputs, Settings.DEFAULT.with("carrier", carrier));
            assertThat(drive.misleading(outcome)).isEmpty();
            assertThat(outcome.solutions.get(outcome.solutions.size() - 1).hplM())
                    .isGreaterThan(abs(mPerS) * 90);
        }
    }

    /** The wheels show it once the car drives along it, which these cars do within a minute and a half. */
    @ParameterizedTest
    @CsvSource({"0.5,5", "0.5,50", "2,100"})
    void aWalkThatStartsGentlyRaisesACriticalAlert(double mPerS, double riseS) {
        for (Faults drive : DRIVES.subList(0, 3)) {
            List<Input> inputs = drive.with((satellite, sight, tow) -> {
                double sinceS = max(0, tow - drive.truth.firstKey() - ENTRY_S);
                double speed = -sight.y() * mPerS * min(1, sinceS / riseS);
                return new Faults.Lengthening(speed * (sinceS - min(sinceS, riseS) / 2), speed);
            });

            assertThat(Outcome.of(inputs, Faults.CODE_ONLY).alerts(AlertKind.PROTECTION_LEVEL))
                    .isNotEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({"0.02,40", "-0.02,10", "0.1,0.1", "0.3,0.1", "-0.3,2"})
    void tyresThatCreepOrSpinUnderAnOpenSkyAreNoWalk(double share, double riseS) {
        for (Faults drive : DRIVES) {
            List<Input> inputs = withWheels(
                    drive.inputs, (second, speed) -> speed * (1 + share * max(0, min(1, (second - ENTRY_S) / riseS))));

            assertThat(Outcome.of(inputs, Faults.CODE_ONLY).alerts(AlertKind.PROTECTION_LEVEL))
                    .isEmpty();
        }
    }

    @Test
    void wheelsThatHaveNeverTurnedAreNoFault() {
        assertThat(throughTunnel(DRIVES.get(0), (second, speed) -> 0).alerts(AlertKind.WHEEL_FAULT))
                .isEmpty();
    }

    /** The change takes the second of the drive and the speed, and gives NaN to leave the sample out. */
    private static Outcome throughTunnel(Faults drive, DoubleBinaryOperator change) {
        List<Input> inputs = Outcome.changingEpochs(
                drive.inputs, epoch -> isInTunnel(epoch.gpsNs()) ? new Epoch(epoch.gpsNs(), List.of()) : epoch);
        return Outcome.of(withWheels(inputs, change), Faults.CODE_ONLY);
    }

    private static List<Input> withWheels(List<Input> inputs, DoubleBinaryOperator change) {
        return inputs.stream()
                .map(input -> input.payload() instanceof Payload.Imu batch
                        ? new Input(input.topic(), input.key(), input.receivedAtMs(), changed(batch, change))
                        : input)
                .toList();
    }

    private static Payload changed(Payload.Imu batch, DoubleBinaryOperator change) {
        List<WheelSample> wheels = new ArrayList<>();
        for (WheelSample one : batch.wheels()) {
            double speed = change.applyAsDouble(second(one.gpsNs()), one.speed());
            if (!Double.isNaN(speed)) {
                wheels.add(new WheelSample(one.gpsNs(), speed));
            }
        }
        return new Payload.Imu(batch.samples(), wheels);
    }

    private static double largestAlongM(Faults drive, Outcome outcome) {
        return outcome.solutions.stream()
                .filter(one -> isInTunnel(one.gpsNs()))
                .mapToDouble(one -> {
                    double tow = Math.rint(one.gpsTow());
                    Vector3 road = drive.truth
                            .get(tow + 1)
                            .minus(drive.truth.get(tow - 1))
                            .unit();
                    return abs(Outcome.position(one).minus(drive.truth.get(tow)).dot(road));
                })
                .max()
                .orElseThrow();
    }

    private static boolean isInTunnel(long gpsNs) {
        return second(gpsNs) > ENTRY_S - 0.5 && second(gpsNs) < EXIT_S - 0.5;
    }

    private static double second(long gpsNs) {
        return GpsTime.seconds(gpsNs - Simulation.START_GPS_NS);
    }
}
