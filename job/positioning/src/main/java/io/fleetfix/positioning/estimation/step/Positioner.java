package io.fleetfix.positioning.estimation.step;

import io.fleetfix.positioning.estimation.filter.Estimate;
import io.fleetfix.positioning.estimation.filter.Filter;
import io.fleetfix.positioning.estimation.filter.FilterOptions;
import io.fleetfix.positioning.estimation.inertial.ImuInput;
import io.fleetfix.positioning.estimation.inertial.ImuState;
import io.fleetfix.positioning.estimation.integrity.IntegrityOptions;
import io.fleetfix.positioning.estimation.integrity.Monitor;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.integrity.SatelliteVerdict;
import io.fleetfix.positioning.estimation.sky.Sky;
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
        Inertial inertial = imu == null || !filters ? null : Inertial.of(imu, state, epoch.gpsNs());
        Filter.Result filtered = filter.step(
                state.filter(), epoch, corrections, navigation, inertial == null ? null : inertial.aiding());
        Sky sky = filtered.sky();
        Estimate estimate = filtered.estimate();
        ImuState imuState = inertial == null ? null : inertial.after(estimate);
        ProtectionLevels levels = estimate == null ? null : monitor.bound(state.monitor(), estimate);
        Monitor.Result judged =
                monitor.judge(vehicle, state.monitor(), sky, estimate, levels, List.of(Inertial.condition(imuState)));
        Solution solution = estimate == null || judged.levels() == null
                ? Solutions.none(vehicle, sky, explain)
                : Solutions.of(vehicle, sky, estimate, judged.levels(), explain);
        return new Step(
                new VehicleState(filtered.state(), judged.state(), state.ephemerides(), state.klobuchar(), imuState),
                solution,
                judged.alerts(),
                judged.verdicts());
    }
}
