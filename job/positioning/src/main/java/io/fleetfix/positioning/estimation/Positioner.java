package io.fleetfix.positioning.estimation;

import io.fleetfix.positioning.estimation.carrier.CarrierInput;
import io.fleetfix.positioning.estimation.carrier.CarrierSolution;
import io.fleetfix.positioning.estimation.carrier.PhaseSelection;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.Filter;
import io.fleetfix.positioning.estimation.code.FilterOptions;
import io.fleetfix.positioning.estimation.inertial.ImuInput;
import io.fleetfix.positioning.estimation.inertial.ImuState;
import io.fleetfix.positioning.estimation.integrity.IntegrityOptions;
import io.fleetfix.positioning.estimation.integrity.Monitor;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.integrity.SatelliteVerdict;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.estimation.smooth.StepTrace;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The step {@code (vehicle state, epoch, corrections) → (vehicle state, solution, alerts)}. Its result depends on its
 * arguments alone. One instance serves any number of vehicles, on one thread.
 */
public final class Positioner {
    private final Filter filter;
    private final Monitor monitor;
    private final boolean filters;
    private final double baseRangeM;
    private final @Nullable CarrierPhase carrier;

    /** What one epoch gave. The verdicts are for the fleet's monitor, and the trace is null unless it was asked for. */
    public record Step(
            VehicleState state,
            Solution solution,
            List<Alert> alerts,
            List<SatelliteVerdict> verdicts,
            @Nullable StepTrace trace) {
        public Step(VehicleState state, Solution solution, List<Alert> alerts, List<SatelliteVerdict> verdicts) {
            this(state, solution, alerts, verdicts, null);
        }
    }

    /** Without a rule for selecting phases, carrier phase is off, and positions come from the code filter. */
    public Positioner(
            FilterOptions filterOptions, @Nullable PhaseSelection phaseSelection, IntegrityOptions integrityOptions) {
        filter = new Filter(filterOptions);
        monitor = new Monitor(integrityOptions);
        baseRangeM = filterOptions.maxBaselineM();
        filters = !filterOptions.estimator().isSnapshot();
        carrier = phaseSelection == null || !filters
                ? null
                : new CarrierPhase(phaseSelection, filterOptions, integrityOptions.risk());
    }

    /** With {@code explain}, the solution says what became of each signal. The IMU is null for a vehicle with none. */
    public Step step(
            String vehicle,
            VehicleState state,
            Epoch epoch,
            @Nullable ImuInput imu,
            CorrectionView corrections,
            boolean explain) {
        String provider = state.filter() == null ? "" : state.filter().source();
        NavigationData navigation =
                new NavigationData(corrections.pooled().trusting(provider), state.ephemerides(), state.klobuchar());
        Inertial inertial = imu == null || !filters ? null : Inertial.of(imu, state, epoch.gpsNs());
        Filter.Result filtered = filter.step(
                state.filter(),
                state.monitor().noise(),
                epoch,
                corrections,
                navigation,
                inertial == null ? null : inertial.aiding());
        Sky sky = filtered.sky();
        Estimate estimate = filtered.estimate();
        ImuState imuState = inertial == null ? null : inertial.after(estimate);
        ProtectionLevels levels = estimate == null ? null : monitor.bound(state.monitor(), estimate);
        CarrierPhase.Result phase = carrier == null
                ? CarrierPhase.Result.NONE
                : estimate == null || levels == null
                        ? CarrierPhase.Result.idle(state)
                        : carrier.resolve(
                                state,
                                new CarrierInput(epoch, sky, estimate, levels, corrections, navigation, explain));
        CarrierSolution refined = phase.solution();
        Monitor.Result judged = monitor.judge(
                vehicle,
                state.monitor(),
                sky,
                estimate,
                refined == null ? levels : refined.levels(),
                Inertial.conditions(imuState, phase.unfixed(), CarrierPhase.baseOutOfRange(estimate, baseRangeM)));
        Solution solution = estimate == null || judged.levels() == null
                ? Solutions.none(vehicle, sky, explain)
                : Solutions.of(
                        vehicle,
                        sky,
                        estimate,
                        refined,
                        judged.levels(),
                        monitor.isUsable(judged.state(), judged.levels()),
                        explain);
        return new Step(
                new VehicleState(
                        filtered.state(),
                        judged.state(),
                        state.ephemerides(),
                        state.klobuchar(),
                        imuState,
                        phase.rtk(),
                        phase.ppp()),
                solution,
                judged.alerts(),
                judged.verdicts(),
                StepTrace.of(filtered, levels, phase.trace()));
    }
}
