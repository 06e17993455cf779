package io.fleetfix.positioning.estimation.filter;

import io.fleetfix.positioning.estimation.weighting.Weigher;
import io.fleetfix.positioning.gnss.geo.Helmert;
import java.util.Map;

/**
 * How to filter.
 *
 * @param weigher the estimator's own, or one that a study has put around it
 * @param multipathStates whether each code's reflection is estimated, in place of being counted as noise
 * @param doubleDifferences whether codes and Dopplers are taken against a pivot satellite's, with no clocks
 */
public record FilterOptions(
        Estimator estimator,
        Weigher weigher,
        Profile profile,
        boolean multipathStates,
        boolean doubleDifferences,
        double maxBaselineM,
        Map<String, Helmert> frames) {}
