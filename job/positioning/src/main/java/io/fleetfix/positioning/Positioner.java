package io.fleetfix.positioning;

import io.fleetfix.positioning.correction.CorrectionView;
import io.fleetfix.positioning.correction.NavigationData;
import io.fleetfix.positioning.filter.Estimate;
import io.fleetfix.positioning.filter.Filter;
import io.fleetfix.positioning.filter.FilterOptions;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.integrity.Alert;
import io.fleetfix.positioning.integrity.IntegrityOptions;
import io.fleetfix.positioning.integrity.Monitor;
import io.fleetfix.positioning.integrity.SatelliteVerdict;
import io.fleetfix.positioning.ranging.Sky;
import java.util.List;

/**
 * The step {@code (vehicle state, epoch, corrections) → (vehicle state, solution, alerts)}. Its result depends on its
 * arguments alone. One instance serves any number of vehicles, on one thread.
 */
public final class Positioner {
    private final Filter filter;
    private final Monitor monitor;

    /** What one epoch gave. The verdicts are for the fleet's monitor. */
    public record Step(VehicleState state, Solution solution, List<Alert> alerts, List<SatelliteVerdict> verdicts) {}

    public Positioner(FilterOptions filterOptions, IntegrityOptions integrityOptions) {
        filter = new Filter(filterOptions);
        monitor = new Monitor(integrityOptions);
    }

    /** With {@code explain}, the solution says what became of each signal. */
    public Step step(String vehicle, VehicleState state, Epoch epoch, CorrectionView corrections, boolean explain) {
        NavigationData navigation = new NavigationData(corrections.pooled(), state.ephemerides(), state.klobuchar());
        Filter.Result filtered = filter.step(state.filter(), epoch, corrections, navigation);
        Sky sky = filtered.sky();
        Estimate estimate = filtered.estimate();
        Monitor.Result judged = monitor.judge(vehicle, state.monitor(), sky, estimate);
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
                new VehicleState(filtered.state(), judged.state(), state.ephemerides(), state.klobuchar()),
                solution,
                judged.alerts(),
                judged.verdicts());
    }
}
