package io.fleetfix.positioning.estimation.sky;

import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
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
     * @param regional whether the provider's own slant delays go with these biases
     */
    static @Nullable PreciseDelay of(
            @Nullable CodeBiases biases, Ephemeris ephemeris, String signal, double datumM, boolean regional) {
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
                groupM + datumM - (regional && biases != null ? elsewhereM(biases, ephemeris, signal) : 0),
                sqrt(BROADCAST_SIGMA_M * BROADCAST_SIGMA_M + inferredM * inferredM) + channelM);
    }

    /**
     * How much of a signal's group delay a regional service has put elsewhere; for CLAS, that is all of it. The part in its
     * clocks is the same on every band, and the part in its slant delays scales as the ionosphere does. So what its biases
     * leave of two other bands' group delays gives it for a third.
     */
    private static double elsewhereM(CodeBiases biases, Ephemeris ephemeris, String signal) {
        NavigableMap<Double, Double> leftMByScale = new TreeMap<>();
        for (CodeBiases.Bias bias : biases.biases()) {
            int band = Signals.band(bias.signal());
            double leftM = ephemeris.groupDelayM(band) + bias.valueM();
            if (!Double.isNaN(leftM)) {
                leftMByScale.putIfAbsent(Signals.ionosphereScale(ephemeris.frequencyHz(band)), leftM);
            }
        }
        if (leftMByScale.size() < 2 || !biases.coverGroupDelay()) {
            return 0;
        }
        Map.Entry<Double, Double> upper = leftMByScale.firstEntry();
        Map.Entry<Double, Double> lower = leftMByScale.lastEntry();
        double scale = Signals.ionosphereScale(ephemeris.frequencyHz(Signals.band(signal)));
        double share = (scale - upper.getKey()) / (lower.getKey() - upper.getKey());
        return upper.getValue() + share * (lower.getValue() - upper.getValue());
    }

    double valueM() {
        return biasM + groupM;
    }
}
