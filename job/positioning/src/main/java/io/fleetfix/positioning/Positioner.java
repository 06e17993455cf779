package io.fleetfix.positioning;

import io.fleetfix.positioning.correction.CorrectionView;
import io.fleetfix.positioning.correction.NavigationData;
import io.fleetfix.positioning.filter.Attitude;
import io.fleetfix.positioning.filter.Estimate;
import io.fleetfix.positioning.filter.Filter;
import io.fleetfix.positioning.filter.FilterOptions;
import io.fleetfix.positioning.filter.FilterState;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.inertial.ImuFault;
import io.fleetfix.positioning.inertial.ImuInput;
import io.fleetfix.positioning.inertial.ImuState;
import io.fleetfix.positioning.inertial.Motion;
import io.fleetfix.positioning.integrity.Alert;
import io.fleetfix.positioning.integrity.IntegrityOptions;
import io.fleetfix.positioning.integrity.Monitor;
import io.fleetfix.positioning.integrity.SatelliteVerdict;
import io.fleetfix.positioning.ranging.Sky;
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

    /** What one epoch gave. The verdicts are for the fleet's monitor. */
    public record Step(VehicleState state, Solution solution, List<Alert> alerts, List<SatelliteVerdict> verdicts) {}

    public Positioner(FilterOptions filterOptions, IntegrityOptions integrityOptions) {
        filter = new Filter(filterOptions);
        monitor = new Monitor(integrityOptions);
        filters = !filterOptions.estimator().isSnapshot();
    }

    /** With {@code explain}, the solution says what became of each signal. The IMU is null for a vehicle with none. */
    public Step step(
            String vehicle,
            VehicleState state,
            Epoch epoch,
            @Nullable ImuInput imu,
            CorrectionView corrections,
            boolean explain) {
        NavigationData navigation = new NavigationData(corrections.pooled(), state.ephemerides(), state.klobuchar());
        FilterState before = state.filter();
        ImuState imuState = imu == null || !filters ? null : state.imu() == null ? ImuState.NEW : state.imu();
        boolean continues = before != null && before.gpsNs() < epoch.gpsNs();
        Motion motion =
                imu == null || before == null || !continues ? null : Motion.of(imu, before.gpsNs(), epoch.gpsNs());
        Filter.Result filtered = filter.step(
                before,
                epoch,
                corrections,
                navigation,
                imu == null || imuState == null ? null : imuState.aiding(imu.options(), motion));
        Sky sky = filtered.sky();
        Estimate estimate = filtered.estimate();
        if (imu != null && imuState != null) {
            ImuFault lack =
                    !continues || motion != null ? null : imu.arriving() ? ImuFault.OUT_OF_STEP : ImuFault.STOPPED;
            imuState = motion == null || estimate == null
                    ? imuState.interrupted(lack)
                    : followed(imuState, motion, estimate);
        }
        Monitor.Result judged =
                monitor.judge(vehicle, state.monitor(), sky, estimate, imuState == null ? null : imuState.fault());
        Solution solution = estimate == null || judged.levels() == null
                ? Solution.none(vehicle, sky, explain ? SignalReport.of(List.of(), sky.allExcluded()) : List.of())
                : Solution.of(
                        vehicle,
                        sky,
                        estimate,
                        judged.levels(),
                        explain
                                ? SignalReport.of(
                                        estimate.signals(), estimate.ranges().excluded())
                                : List.of());
        return new Step(
                new VehicleState(filtered.state(), judged.state(), state.ephemerides(), state.klobuchar(), imuState),
                solution,
                judged.alerts(),
                judged.verdicts());
    }

    private static ImuState followed(ImuState state, Motion motion, Estimate estimate) {
        Attitude attitude = estimate.attitude();
        return state.next(
                motion,
                estimate.ranges().frame(),
                estimate.satellitesUsed() > 4 ? estimate.velocityNedMPerS() : null,
                attitude == null ? null : attitude.bodyToEcef());
    }
}
