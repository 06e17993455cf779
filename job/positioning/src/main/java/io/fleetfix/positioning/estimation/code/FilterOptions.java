package io.fleetfix.positioning.estimation.code;

import io.fleetfix.positioning.estimation.code.weighting.Weigher;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.geo.Helmert;
import java.util.Map;

/**
 * How to filter.
 *
 * @param weigher the estimator's own, or one that a study has put around it
 * @param multipathStates whether each code's reflection is estimated, in place of being counted as noise
 * @param doubleDifferences whether codes and Dopplers are taken against a pivot satellite's, with no clocks
 * @param traces whether each epoch hands out its prior, transition and posterior
 */
public record FilterOptions(
        Estimator estimator,
        Weigher weigher,
        Profile profile,
        boolean multipathStates,
        boolean doubleDifferences,
        double maxBaselineM,
        Map<String, Helmert> frames,
        Tuning tuning,
        boolean traces) {
    public FilterOptions(
            Estimator estimator,
            Weigher weigher,
            Profile profile,
            boolean multipathStates,
            boolean doubleDifferences,
            double maxBaselineM,
            Map<String, Helmert> frames) {
        this(
                estimator,
                weigher,
                profile,
                multipathStates,
                doubleDifferences,
                maxBaselineM,
                frames,
                Tuning.DEFAULT,
                false);
    }

    public FilterOptions with(Tuning other) {
        return new FilterOptions(
                estimator, weigher, profile, multipathStates, doubleDifferences, maxBaselineM, frames, other, traces);
    }

    public FilterOptions withTraces() {
        return new FilterOptions(
                estimator, weigher, profile, multipathStates, doubleDifferences, maxBaselineM, frames, tuning, true);
    }
}
