package io.fleetfix.positioning.estimation.sky;

import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import org.jspecify.annotations.Nullable;

/**
 * What all signals of one satellite share, by a precise orbit and clock.
 *
 * @param rangeM the distance to the point that the orbit describes, less the satellite's clock
 * @param sigmaM the slowly varying error of that range
 * @param clockSigmaM its error from one epoch to the next, which grows with the time since the clock's last sample
 * @param walkMPerRootS how fast its slow error changes
 * @param antenna null if the orbit is that of the antenna, and not of the centre of mass
 * @param datumM what the clock needs beyond the broadcast group delays; NaN if those do not lead to it
 * @param phaseBiases the source whose phase biases go with this clock; null if there is none
 * @param issue changes when the provider starts its solution anew
 * @param regional whether the provider's slant delays are in use
 */
record PrecisePath(
        Ephemeris ephemeris,
        double rangeM,
        double sigmaM,
        double clockSigmaM,
        double walkMPerRootS,
        @Nullable PreciseAntenna antenna,
        @Nullable CodeBiases codeBiases,
        double datumM,
        @Nullable CorrectionSource phaseBiases,
        int issue,
        boolean regional) {

    @Nullable
    PreciseDelay delay(String signal) {
        return PreciseDelay.of(codeBiases, ephemeris, signal, datumM, regional);
    }
}
