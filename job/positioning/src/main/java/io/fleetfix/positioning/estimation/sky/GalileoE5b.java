package io.fleetfix.positioning.estimation.sky;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import org.jspecify.annotations.Nullable;

/**
 * Derives the phase bias of Galileo's E5b from that of E5a. CLAS sends none, but E5b is the second band of u-blox's F9. A
 * satellite sends the two as one signal, so their Melbourne-Wübbena combination has no bias: the phases' difference in
 * cycles follows the codes' narrow lane. That cycle is 9.8 m long, so code delays that are right to decimetres will do.
 */
final class GalileoE5b {
    private static final String E5A = "5Q";

    private GalileoE5b() {}

    /** With its group delay. Null for any other signal, or if E5a has no bias either. */
    static PhaseBiases.@Nullable PhaseBias bias(
            Observation signal, PreciseDelay delay, PhaseBiases biases, PrecisePath path) {
        if (signal.satellite().constellation() != Constellation.GALILEO || signal.band() != 7) {
            return null;
        }
        PhaseBiases.PhaseBias e5a = biases.of(E5A);
        PreciseDelay e5aDelay = path.delay(E5A);
        if (e5a == null || e5aDelay == null) {
            return null;
        }
        double e5aHz = path.ephemeris().frequencyHz(5);
        double e5bHz = path.ephemeris().frequencyHz(7);
        double narrowLaneM = (e5aHz * e5aDelay.valueM() + e5bHz * delay.valueM()) / (e5aHz + e5bHz);

        double biasM = ((e5a.valueM() + e5aDelay.groupM()) * e5aHz - narrowLaneM * (e5bHz - e5aHz)) / e5bHz;
        return new PhaseBiases.PhaseBias(signal.signal(), biasM, e5a.integer(), e5a.discontinuity());
    }
}
