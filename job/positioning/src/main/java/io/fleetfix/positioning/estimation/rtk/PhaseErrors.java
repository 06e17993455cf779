package io.fleetfix.positioning.estimation.rtk;

/**
 * How one epoch's phase errors divide into those that are new at each epoch and those that last.
 *
 * @param lastingShare of a single difference's variance
 * @param wanderShare of that variance, by which the lasting part has changed since the last epoch
 * @param ageM2 the base's drift since its own epoch
 */
record PhaseErrors(double lastingShare, double wanderShare, double ageM2) {
    /** At this speed an antenna passes through the pattern of its reflections within a second. */
    private static final double MOVING_M_PER_S = 0.3;

    static PhaseErrors of(Baseline baseline, double speedMPerS, double elapsedS) {
        RtkTuning.Multipath multipath = RtkTuning.MULTIPATH;
        double standing = 1 / (1 + square(speedMPerS / MOVING_M_PER_S));
        double wanderPerS = 1 / multipath.baseS() + standing / multipath.roverS();
        return new PhaseErrors(
                multipath.baseShare() + multipath.roverShare() * standing,
                elapsedS * wanderPerS / (1 + square(baseline.lengthM() / multipath.shortBaselineM())),
                RtkTuning.AGEING.varianceM2(baseline.ageS()));
    }

    double whiteM2(SingleDifference phase) {
        return (1 - lastingShare) * phase.noiseM2() + ageM2;
    }

    /** An old base phase errs the same way for several epochs, so about half of its drift ends up in the ambiguity. */
    double lastingM2(SingleDifference phase) {
        return lastingShare * phase.noiseM2() + ageM2 / 2;
    }

    double wanderM2(SingleDifference phase) {
        return wanderShare * phase.noiseM2();
    }

    private static double square(double value) {
        return value * value;
    }
}
