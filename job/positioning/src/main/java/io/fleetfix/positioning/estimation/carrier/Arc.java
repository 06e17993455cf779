package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;

/**
 * One signal's phase, for as long as its ambiguity stays the same. The values are those of the last update that had it.
 *
 * @param idleS how long before the last update that was
 * @param phaseM the phase less its model at the position that was reported then
 * @param varianceM2 the noise of that phase
 * @param residualM what the states left of it
 * @param misfit the mean square of its recent changes against the other phases', in their sigmas
 * @param heldCycles its integer, up to a constant for its group; NaN if it had none
 */
public record Arc(
        String signal,
        float idleS,
        boolean halfCycle,
        Correction correction,
        double phaseM,
        float varianceM2,
        float residualM,
        float misfit,
        double heldCycles) {

    /** Receivers and formats round lock times down. */
    private static final double LOCK_MARGIN = 0.5;

    /** What is kept of a {@link CarrierRange.PhaseCorrection}. */
    public record Correction(double valueM, int issue, long gpsNs) {}

    /** Two tracking codes of one band share their errors, so a satellite has one arc on each band. */
    static int key(Satellite satellite, int band) {
        return satellite.index() << 4 | band;
    }

    /** Whether the receiver says that it has lost count within this time. */
    static boolean isFlagged(Observation signal, double elapsedS) {
        return signal.lockTimeS() < LOCK_MARGIN * elapsedS;
    }

    int band() {
        return Signals.band(signal);
    }

    Arc idle(double moreS) {
        return new Arc(
                signal,
                (float) (idleS + moreS),
                halfCycle,
                correction,
                phaseM,
                varianceM2,
                residualM,
                misfit,
                Double.NaN);
    }
}
