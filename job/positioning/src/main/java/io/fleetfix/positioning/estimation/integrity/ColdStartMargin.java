package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.code.Estimate;

/**
 * A filter that starts in a street can settle on reflections, and it remembers that mistake after they have gone. So
 * what the ranges disagreed by in its first seconds stays in the protection levels, and fades as the mistake would.
 *
 * @param ageS the time since the filter started, up to a minute
 */
public record ColdStartMargin(double ageS, double sizeM) {
    private static final double EARLY_S = 60;

    public static final ColdStartMargin NONE = new ColdStartMargin(EARLY_S, 0);

    private static final double YOUNG_S = 10;
    private static final double FADES_S = 30;
    private static final double AGREEING_SIGMAS = 2;

    /** A position error shows in a range at a third of its size or more. */
    private static final double FACTOR = 3;

    ColdStartMargin after(Estimate estimate, double elapsedS) {
        if (estimate.deadReckoning() == null) {
            return new ColdStartMargin(0, disagreementM(estimate));
        }
        double fadedM = sizeM * exp(-elapsedS / FADES_S);
        return new ColdStartMargin(
                min(EARLY_S, ageS + elapsedS), ageS > YOUNG_S ? fadedM : max(fadedM, disagreementM(estimate)));
    }

    boolean isEarly() {
        return ageS < EARLY_S;
    }

    /** From the upper quartile, so that a few faulty satellites under an open sky count for nothing. */
    private static double disagreementM(Estimate estimate) {
        double[] excessM = estimate.signals().stream()
                .mapToDouble(use -> max(0, abs(use.residualM()) - AGREEING_SIGMAS * use.sigmaM()))
                .sorted()
                .toArray();
        return excessM.length == 0 ? 0 : FACTOR * excessM[3 * excessM.length / 4];
    }
}
