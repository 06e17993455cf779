package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;

import io.fleetfix.positioning.estimation.sky.CarrierRange;

/**
 * How well an update's fixed phases fit their integers.
 *
 * @param squares the sum of their squared residuals, in their sigmas
 * @param freedom how many of them are spare
 */
record FixMisfit(double squares, int freedom) {
    /** A fix takes up a position and a clock. */
    private static final int UNKNOWNS = 4;

    /** The phases have their residuals and integers. */
    static FixMisfit of(CarrierEpoch epoch) {
        double squares = 0;
        int count = 0;
        for (Phase phase : epoch.phases()) {
            if (!Double.isNaN(phase.cycles)) {
                CarrierRange.Errors errors = phase.track.seen().errors();
                squares += square(phase.residualM) / (phase.noiseM2 + errors.whiteM2() + errors.phaseM2());
                count++;
            }
        }
        return new FixMisfit(squares, count - UNKNOWNS);
    }

    double perFreedom() {
        return squares / max(1, freedom);
    }
}
