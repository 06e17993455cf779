package io.fleetfix.positioning.gnss;

import static java.lang.Math.abs;

/**
 * What a receiver measured on one signal. A quantity that it did not give is NaN.
 *
 * @param signal band and tracking letter, as in RINEX 3.04
 * @param dopplerHz positive for an approaching satellite
 * @param lockTimeS how long the phase has been tracked without a slip, at least; 0 after a slip
 * @param halfCycle the phase may be off by half a cycle
 */
public record Observation(
        Satellite satellite,
        String signal,
        double codeM,
        double phaseCycles,
        double dopplerHz,
        double cn0DbHz,
        double lockTimeS,
        boolean halfCycle) {

    public Observation {
        Signals.requireValid(signal);
        if (abs(codeM) > 1e9 || abs(phaseCycles) > 1e11 || abs(dopplerHz) > 1e7 || abs(cn0DbHz) > 1e3) {
            throw new IllegalArgumentException(satellite + " " + signal + " has a measurement out of range");
        }
    }

    public int band() {
        return Signals.band(signal);
    }
}
