package io.fleetfix.positioning.estimation.ranging;

import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The delay of each code within its satellite, against a precise clock: from code biases or the broadcast message. */
public record CodeDelays(List<CorrectionSource> sources, long gpsNs) {
    private static final double BIAS_SIGMA_M = 0.15;
    private static final double BROADCAST_SIGMA_M = 0.4;
    private static final double UNKNOWN_SIGMA_M = 3;

    /** A GLONASS receiver delays each frequency channel differently, and no correction knows by how much. */
    private static final double GLONASS_CHANNEL_SIGMA_M = 1.5;

    /** The clock's own provider is asked first, then sources of biases alone. */
    @Nullable
    CodeBiases biases(CorrectionSource provider, int slot) {
        CodeBiases biases = provider.latest(CodeBiases.class, slot, gpsNs);
        for (int i = 0; biases == null && i < sources.size(); i++) {
            if (sources.get(i).latest(SsrClock.class, slot, gpsNs) == null) {
                biases = sources.get(i).latest(CodeBiases.class, slot, gpsNs);
            }
        }
        return biases;
    }

    /**
     * Adds the delay to a range.
     *
     * @param datumM what the provider's clock needs beyond the broadcast group delay, if that is used
     */
    static Provider.Modelled add(
            @Nullable CodeBiases biases,
            Ephemeris ephemeris,
            String signal,
            double rangeM,
            double sigmaM,
            double datumM) {
        double biasM = biases == null ? Double.NaN : biases.valueM(signal);
        double delayM = Double.isNaN(biasM) ? 0 : -biasM;
        double delaySigmaM = BIAS_SIGMA_M;
        if (biases == null || Double.isNaN(biasM) || !biases.coverGroupDelay()) {
            double groupM = ephemeris.groupDelayM(Signals.band(signal));
            delayM += Double.isNaN(groupM) ? 0 : groupM + datumM;
            delaySigmaM = Double.isNaN(groupM) ? UNKNOWN_SIGMA_M : BROADCAST_SIGMA_M;
        }
        if (ephemeris instanceof GlonassEphemeris) {
            delaySigmaM += GLONASS_CHANNEL_SIGMA_M;
        }
        return new Provider.Modelled(rangeM + delayM, sqrt(sigmaM * sigmaM + delaySigmaM * delaySigmaM));
    }
}
