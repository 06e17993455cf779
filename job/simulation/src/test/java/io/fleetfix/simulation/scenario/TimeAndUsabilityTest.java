package io.fleetfix.simulation.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a solution says of its own time, and of whether it may be used. */
class TimeAndUsabilityTest {
    /** This receiver measures on the second, and its tags wander by up to 13 ms. */
    @Test
    void theTrueTimeOfARealDriveIsOnTheSecond() {
        List<Solution> solutions = Drive.RIVERSIDE.outcome("off").solutions;

        assertThat(solutions).anyMatch(one -> Math.abs(one.clockOffsetS()) > 0.005);
        assertThat(solutions)
                .filteredOn(Solution::hasPosition)
                .allMatch(one -> Math.abs(Math.IEEEremainder(one.time().toEpochMilli(), 1000)) <= 1);
    }

    @Test
    void aLevelOverItsLimitIsUnusableFromTheFirstEpoch() {
        List<Input> inputs = Faults.of(new Simulation(1, 5, 1, 1)).inputs;

        assertThat(Outcome.of(
                                inputs,
                                Settings.DEFAULT
                                        .with(Settings.HORIZONTAL_LIMIT.key(), "0.1")
                                        .with("carrier", "off"))
                        .solutions)
                .anyMatch(Solution::hasPosition)
                .noneMatch(Solution::usable);
    }

    @Test
    void positionsAreUnusableForAsLongAsACriticalAlertIsUp() {
        long wrongGpsNs = Simulation.START_GPS_NS + 60 * GpsTime.NS_PER_S;
        Outcome outcome = Outcome.of(
                Outcome.changingEpochs(
                        Faults.of(new Simulation(1, 130, 1, 1)).inputs,
                        epoch -> Math.abs(epoch.gpsNs() - wrongGpsNs) < GpsTime.NS_PER_S / 2
                                ? new Epoch(wrongGpsNs + GpsTime.DAY_NS, epoch.observations())
                                : epoch),
                Faults.CODE_ONLY);
        List<Alert> alerts = outcome.alerts(AlertKind.TIME_JUMP);

        assertThat(alerts).hasSize(2);
        // The clearing follows the epoch of its own second.
        long clearedGpsNs = alerts.get(1).gpsNs() + GpsTime.NS_PER_S / 2;
        assertThat(outcome.solutions.subList(50, outcome.solutions.size()))
                .anyMatch(one -> !one.usable())
                .allMatch(one -> one.usable() == (one.gpsNs() < wrongGpsNs || one.gpsNs() > clearedGpsNs));
    }
}
