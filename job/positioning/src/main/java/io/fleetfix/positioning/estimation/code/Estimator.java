package io.fleetfix.positioning.estimation.code;

import io.fleetfix.positioning.estimation.code.weighting.DiagRaps;
import io.fleetfix.positioning.estimation.code.weighting.FullRaps;
import io.fleetfix.positioning.estimation.code.weighting.GlobalRaps;
import io.fleetfix.positioning.estimation.code.weighting.MmEstimator;
import io.fleetfix.positioning.estimation.code.weighting.Raim;
import io.fleetfix.positioning.estimation.code.weighting.RapsOptions;
import io.fleetfix.positioning.estimation.code.weighting.Specification;
import io.fleetfix.positioning.estimation.code.weighting.Weigher;

/** The rule that weighs an epoch's measurements. */
public enum Estimator {
    /** Non-binary DiagRAPS. */
    DIAGRAPS,
    DIAGRAPS_BINARY,
    /** The global optimum of the binary form. */
    DIAGRAPS_GLOBAL,
    /** With the full matrix constraint. */
    RAPS,
    /** The Kalman filter, with every measurement. */
    KF,
    /** The Kalman filter, with a threshold of two sigmas on each innovation. */
    TD,
    /** The same with the Neyman-Pearson threshold, which is a setting. */
    NP,
    MM,
    RAIM,
    /** Weighted least squares. */
    LS;

    private static final double TD_SIGMAS = 2;

    /** Whether it takes each epoch by itself, with no filter. */
    public boolean isSnapshot() {
        return this == MM || this == RAIM || this == LS;
    }

    public Weigher weigher(Profile profile, Specification specification, double npSigmas, int nodeBudget) {
        RapsOptions terms =
                profile == Profile.PAPER ? RapsOptions.published(specification) : RapsOptions.robust(specification);
        return switch (this) {
            case DIAGRAPS -> new DiagRaps(terms, false);
            case DIAGRAPS_BINARY -> new DiagRaps(terms, true);
            case DIAGRAPS_GLOBAL -> new GlobalRaps(terms, nodeBudget);
            case RAPS -> new FullRaps(terms);
            case KF, LS -> Weigher.all(specification);
            case TD -> Weigher.threshold(specification, TD_SIGMAS);
            case NP -> Weigher.threshold(specification, npSigmas);
            case MM -> new MmEstimator(specification);
            case RAIM -> new Raim(specification);
        };
    }
}
