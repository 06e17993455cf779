package io.fleetfix.simulation.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Changes;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A simulated car in traffic, whose IMU is not mounted as the settings say. */
class MountingTest {
    private static final int SECONDS = 200;
    private static final Faults DRIVE =
            Faults.of(new Simulation(1, SECONDS, 1, 1).withImus(number -> true).withTraffic());

    @ParameterizedTest
    @CsvSource({"0,0,10", "0,0,25", "0,0,-25", "0,12,0", "180,0,25"})
    void itIsLearnedUsedInATunnelAndReported(int rollDeg, int pitchDeg, int headingDeg) {
        Settings settings = Faults.CODE_ONLY.with("imu.mounting_deg", rollDeg + " 0 0");
        Outcome straight = Outcome.of(withTunnel(turned(rollDeg, 0, 0)), settings);

        Outcome outcome = Outcome.of(withTunnel(turned(rollDeg, pitchDeg, headingDeg)), settings);

        assertThat(straight.alerts(AlertKind.IMU_MOUNTING)).isEmpty();
        assertThat(outcome.alerts(AlertKind.IMU_FAULT)).isEmpty();
        assertThat(outcome.alerts(AlertKind.IMU_MOUNTING)).hasSize(1);
        String[] advice = outcome.alerts(AlertKind.IMU_MOUNTING)
                .get(0)
                .message()
                .split("should be ", -1)[1]
                .split(" ", -1);
        assertThat(Math.abs(Integer.parseInt(advice[0]))).isCloseTo(rollDeg, within(1));
        assertThat(Integer.parseInt(advice[1])).isCloseTo(pitchDeg, within(1));
        assertThat(Integer.parseInt(advice[2])).isCloseTo(headingDeg, within(2));
        Solution exit = outcome.solutions.get(179);
        Solution expected = straight.solutions.get(179);
        assertThat(exit.headingDeg()).isCloseTo(expected.headingDeg(), within(0.3));
        // A mounting that had to be learned is less sure than one that was given, whose error here is 1.1 m.
        assertThat(outcome.misses(DRIVE.truth).get(179).horizontalM()).isLessThan(3);
        assertThat(outcome.misses(DRIVE.truth)).hasSize(SECONDS).allMatch(Faults::isBounded);
    }

    @Test
    void theAdviceCanBeFollowedWhileTheVehicleDrives() {
        List<Input> inputs = new ArrayList<>(turned(0, 0, 25));
        inputs.add(new Input(
                Input.Topic.OBSERVATIONS,
                "car-1",
                GpsTime.toUnixMs(Simulation.START_GPS_NS) + 110_500,
                new Payload.VehicleSettings("imu.mounting_deg = 0 0 25")));
        inputs.sort(Comparator.comparingLong(Input::receivedAtMs));

        Outcome outcome = Outcome.of(inputs, Faults.CODE_ONLY);

        assertThat(outcome.alerts(AlertKind.IMU_MOUNTING))
                .extracting(Alert::state)
                .containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(outcome.alerts(AlertKind.IMU_FAULT)).isEmpty();
        assertThat(outcome.solutions.get(120).headingDeg())
                .isCloseTo(
                        Outcome.of(DRIVE.inputs, Faults.CODE_ONLY)
                                .solutions
                                .get(120)
                                .headingDeg(),
                        within(3.0));
    }

    private static List<Input> turned(int rollDeg, int pitchDeg, int headingDeg) {
        Vector3 anglesRad = new Vector3(rollDeg, pitchDeg, headingDeg).times(Math.PI / 180);
        return Changes.changingSamples(DRIVE.inputs, sample -> Changes.turned(sample, anglesRad));
    }

    /** From second 150 to 179. */
    private static List<Input> withTunnel(List<Input> inputs) {
        return Outcome.changingEpochs(
                inputs,
                epoch -> Math.abs(GpsTime.seconds(epoch.gpsNs() - Simulation.START_GPS_NS) - 164.5) < 15
                        ? new Epoch(epoch.gpsNs(), List.of())
                        : epoch);
    }
}
