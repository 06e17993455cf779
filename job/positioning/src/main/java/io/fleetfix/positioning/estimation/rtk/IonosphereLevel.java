package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;

/**
 * How much the ionosphere differs between rover and base, for each metre between them. It is from under 1 to over 10
 * parts in a million, by latitude and hour, so each vehicle learns it. These are the sums of MacKay's update for a
 * prior variance: the estimates' squares over the number of them that the data has determined.
 *
 * @param inUse the level that the states' variances stand for
 */
public record IonosphereLevel(double squares, double determined, double inUse) {
    private static final double TYPICAL = 1.5e-6;
    static final IonosphereLevel NEW = new IonosphereLevel(0, 0, TYPICAL);

    /** The typical level counts as this many slant delays. */
    private static final double TYPICAL_WEIGHT = 1;

    private static final double INDEPENDENT_S = 30;
    private static final double MEMORY_S = 300;
    private static final double LEAST = 0.5e-6;
    private static final double MOST = 50e-6;

    double level() {
        return max(
                LEAST, min(MOST, sqrt((squares + TYPICAL_WEIGHT * TYPICAL * TYPICAL) / (determined + TYPICAL_WEIGHT))));
    }

    IonosphereLevel after(double moreSquares, double moreDetermined, double elapsedS) {
        double kept = exp(-elapsedS / MEMORY_S);
        double weight = min(1, elapsedS / INDEPENDENT_S);
        return new IonosphereLevel(
                kept * squares + weight * moreSquares, kept * determined + weight * moreDetermined, level());
    }
}
