package io.fleetfix.positioning.estimation;

import io.fleetfix.positioning.estimation.carrier.CarrierFilter;
import io.fleetfix.positioning.estimation.carrier.CarrierInput;
import io.fleetfix.positioning.estimation.carrier.CarrierState;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.Filter;
import io.fleetfix.positioning.estimation.code.FilterOptions;
import io.fleetfix.positioning.estimation.inertial.ImuInput;
import io.fleetfix.positioning.estimation.inertial.ImuState;
import io.fleetfix.positioning.estimation.integrity.BaseDoubt;
import io.fleetfix.positioning.estimation.integrity.IntegrityOptions;
import io.fleetfix.positioning.estimation.integrity.Monitor;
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
    private final @Nullable CarrierFilter carrier;
    private final Monitor monitor;
    private final IntegrityOptions integrity;
    private final boolean filters;
    private final double baseRangeM;

    /**
     * What one epoch gave.
     *
     * @param verdicts for the fleet's monitor
     * @param trace null unless it was asked for
     * @param carrierFailure why the carrier filter had to start afresh; null unless rounding spoilt it
     */
    public record Step(
            VehicleState state,
            Solution solution,
            List<Alert> alerts,
            List<SatelliteVerdict> verdicts,
            @Nullable StepTrace trace,
            @Nullable String carrierFailure) {}

    /** Without carrier phase, positions come from the code filter. */
    public Positioner(FilterOptions filterOptions, boolean carrierPhase, IntegrityOptions integrityOptions) {
        filter = new Filter(filterOptions);
        monitor = new Monitor(integrityOptions);
        integrity = integrityOptions;

        baseRangeM = filterOptions.maxBaselineM();
        filters = !filterOptions.estimator().isSnapshot();
        carrier = carrierPhase && filters ? new CarrierFilter(filterOptions) : null;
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

        CarrierFilter.Result phase = estimate == null
                ? CarrierFilter.Result.idle(state.carrier())
                : refine(state.carrier(), new CarrierInput(epoch, sky, estimate, navigation, explain));

        Monitor.Watched watched = Monitor.watch(state.monitor(), sky, estimate);
        BaseDoubt doubt =
                estimate == null ? state.baseDoubt() : state.baseDoubt().after(estimate, epoch.gpsNs());
        Reported reported =
                estimate == null ? null : Reported.of(estimate, watched.state(), phase.estimate(), doubt, integrity);
        Monitor.Result judged = monitor.judge(
                vehicle,
                watched,
                sky,
                estimate,
                reported == null ? null : reported.position().levels(),
                reported == null ? 0 : reported.shortfall(),
                Inertial.conditions(
                        imuState,
                        CarrierConditions.unfixed(phase),
                        BaseDoubt.condition(estimate),
                        CarrierConditions.baseOutOfRange(estimate, baseRangeM)));
        VehicleState next = new VehicleState(
                filtered.state(),
                judged.state(),
                state.ephemerides(),
                state.klobuchar(),
                imuState,
                phase.state(),
                doubt);

        Solution solution = estimate == null || reported == null
                ? Solutions.none(vehicle, sky, explain)
                : Solutions.of(
                        vehicle,
                        sky,
                        estimate,
                        reported,
                        monitor.isUsable(judged.state(), reported.position().levels()),
                        explain ? phase.phases() : null);
        return new Step(
                next, solution, judged.alerts(), judged.verdicts(), trace(filtered, reported, phase), phase.failure());
    }

    private static @Nullable StepTrace trace(
            Filter.Result filtered, @Nullable Reported reported, CarrierFilter.Result phase) {
        return filtered.estimate() == null || reported == null || filtered.trace() == null
                ? null
                : new StepTrace(
                        filtered.estimate(),
                        filtered.trace(),
                        reported.code().get(),
                        phase,
                        reported.refined(),
                        reported.shared());
    }

    private CarrierFilter.Result refine(@Nullable CarrierState state, CarrierInput input) {
        return carrier == null ? CarrierFilter.Result.NONE : carrier.step(state, input);
    }
}
