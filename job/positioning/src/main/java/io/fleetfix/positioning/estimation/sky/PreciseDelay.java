package io.fleetfix.positioning.estimation.sky;

import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import org.jspecify.annotations.Nullable;

/**
 * The delay of one code within its satellite, against a precise clock.
 *
 * @param biasM the part that code biases give
 * @param groupM the part that the broadcast group delay gives, where the biases do not cover it
 */
record PreciseDelay(double biasM, double groupM, double sigmaM) {
    private static final double BIAS_SIGMA_M = 0.15;
    private static final double BROADCAST_SIGMA_M = 0.4;
    private static final double UNKNOWN_SIGMA_M = 3;

    /** A GLONASS receiver delays each frequency channel differently, and no correction knows by how much. */
    private static final double GLONASS_CHANNEL_SIGMA_M = 1.5;

    /**
     * Null for a signal whose delay against this clock is not known at all.
     *
     * @param datumM what the clock needs beyond the broadcast group delays; NaN if those do not lead to it
     */
    static @Nullable PreciseDelay of(@Nullable CodeBiases biases, Ephemeris ephemeris, String signal, double datumM) {
        double biasM = biases == null ? Double.NaN : -biases.valueM(signal);
        double channelM = ephemeris.satellite().constellation() == Constellation.GLONASS ? GLONASS_CHANNEL_SIGMA_M : 0;
        if (biases != null && !Double.isNaN(biasM) && biases.coverGroupDelay()) {
            return new PreciseDelay(biasM, 0, BIAS_SIGMA_M + channelM);
        }
        if (Double.isNaN(datumM)) {
            return null;
        }
        double knownM = Double.isNaN(biasM) ? 0 : biasM;
        double groupM = ephemeris.groupDelayM(Signals.band(signal));
        if (Double.isNaN(groupM)) {
            return new PreciseDelay(knownM, 0, UNKNOWN_SIGMA_M + channelM);
        }
        double inferredM = BroadcastProvider.inferredDelaySigmaM(ephemeris.satellite(), signal);
        return new PreciseDelay(
                knownM,
                groupM + datumM,
                sqrt(BROADCAST_SIGMA_M * BROADCAST_SIGMA_M + inferredM * inferredM) + channelM);
    }

    double valueM() {
        return biasM + groupM;
    }
}
