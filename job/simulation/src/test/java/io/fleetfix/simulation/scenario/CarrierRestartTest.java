package io.fleetfix.simulation.scenario;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.estimation.carrier.CarrierEstimate;
import io.fleetfix.positioning.estimation.carrier.CarrierState;
import io.fleetfix.positioning.estimation.carrier.KnownPosition;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.timeline.TimelineState;
import io.fleetfix.positioning.join.timeline.VehicleSnapshot;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** The carrier filter of a simulated car is given another state in the middle of its drive. */
class CarrierRestartTest {
    private static final int AT_S = 20;

    private final Outcome outcome = new Outcome();

    @Test
    void aKnownPositionStartsItWhereTheCodesWouldTakeMinutes() {
        Solution known = after(new Simulation(1, 0, 1, 1), state -> known(state, 0.03, 1)
                        .global())
                .get(0);
        Solution afresh = after(new Simulation(1, 0, 1, 1), state -> null).get(0);
        assertThat(known.sigmaNM()).isLessThan(afresh.sigmaNM() / 2);
        assertThat(outcome.rejects).isEmpty();
    }

    @Test
    void aKnownFixGoesOnAgainstItsBase() {
        assertThat(after(new Simulation(1, 0, 1, 1).withBase(), state -> known(state, 0.03, 1e-6)
                        .againstBase(state.update().terms().datum())))
                .allMatch(solution -> solution.carrier() == Carrier.FIXED);
        assertThat(outcome.rejects).isEmpty();
    }

    @Test
    void aNumericalFailureIsReportedOnceAndCostsOneEpochsFix() {
        List<Solution> solutions = after(new Simulation(1, 0, 1, 1).withBase(), state -> known(state, Double.NaN, 1)
                .againstBase(state.update().terms().datum()));
        assertThat(outcome.rejects).singleElement().asString().contains("car-1", "the carrier filter failed");
        assertThat(solutions).allMatch(Solution::hasPosition);
        assertThat(solutions.get(0).carrier()).isEqualTo(Carrier.NONE);
        assertThat(solutions.get(solutions.size() - 1).carrier()).isEqualTo(Carrier.FIXED);
    }

    private static KnownPosition known(CarrierState state, double sigmaM, double wrongProbability) {
        CarrierEstimate estimate = state.update().estimate();
        return new KnownPosition(
                state.way().gpsNs(),
                state.way().codeEcefM(),
                estimate.positionEcefM().plus(state.way().movedEcefM()),
                Matrix3.ZERO.plus(Matrix3.IDENTITY, sigmaM * sigmaM),
                wrongProbability);
    }

    /** The solutions of the five seconds after the change. */
    private List<Solution> after(Simulation simulation, UnaryOperator<CarrierState> change) {
        LocalRun run = new LocalRun(Settings.DEFAULT, outcome);
        for (int second = -Simulation.LEAD_S; second <= AT_S + 5; second++) {
            List<Input> inputs = simulation.at(second);
            inputs.forEach(run::accept);
            if (second == AT_S) {
                long nowMs = inputs.get(inputs.size() - 1).receivedAtMs();
                run.accept(new Input(
                        Input.Topic.OBSERVATIONS,
                        "car-1",
                        nowMs,
                        changed(run.states().get(0), change)));
                outcome.solutions.clear();
            }
        }
        return List.copyOf(outcome.solutions);
    }

    private static VehicleSnapshot changed(TimelineState was, UnaryOperator<CarrierState> change) {
        VehicleState car = was.vehicle();
        CarrierState carrier = change.apply(requireNonNull(car.carrier()));
        return new VehicleSnapshot(new TimelineState(
                new VehicleState(
                        car.filter(),
                        car.monitor(),
                        car.ephemerides(),
                        car.klobuchar(),
                        car.imu(),
                        carrier,
                        car.baseDoubt()),
                was.stream(),
                was.cadence(),
                was.lastMs(),
                was.conduct(),
                was.imu(),
                was.alerts(),
                was.solved(),
                was.backlogs(),
                was.early(),
                was.overrides(),
                was.dormant(),
                was.held()));
    }
}
