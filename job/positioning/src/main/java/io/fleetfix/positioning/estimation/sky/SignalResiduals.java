package io.fleetfix.positioning.estimation.sky;

import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * One signal's measurements less their model, for a receiver at rest at the linearisation point with a perfect clock.
 *
 * @param rateMPerS from the Doppler; NaN if there is none
 * @param phaseM NaN if there is none. It holds the ambiguity, and is by the broadcast ephemeris in every mode
 * @param ephemerisGpsNs the time of that ephemeris
 * @param corrected whether the epoch's provider corrected the code
 * @param precise whether it did so with a satellite clock of its own, as a base does not
 * @param correctionM how much the provider's orbit, clock and bias changed the code's residual
 * @param correctionSigmaM the slowly varying error left by orbit, clock, bias and troposphere
 * @param ionosphereFactor this signal's delay for a metre of vertical delay on L1
 * @param ionosphereSigmaM the error of that vertical delay; 0 where a local provider corrects it
 */
public record SignalResiduals(
        Observation observation,
        Vector3 sightNed,
        double codeM,
        double rateMPerS,
        double phaseM,
        long ephemerisGpsNs,
        boolean corrected,
        boolean precise,
        double correctionM,
        double correctionSigmaM,
        double ionosphereFactor,
        double ionosphereSigmaM) {

    public Satellite satellite() {
        return observation.satellite();
    }

    /** QZSS keeps GPS's time, but precise products give its clocks a datum of their own. */
    public int clockGroup() {

        return precise
                ? 16 * satellite().constellation().id() + observation.band()
                : Signals.clockGroup(satellite(), observation.band());
    }

    /** What a local provider corrects stays corrected. */
    SignalResiduals withIonosphereSigmaOfAtLeast(double sigmaM) {
        return ionosphereSigmaM == 0 || sigmaM <= ionosphereSigmaM
                ? this
                : new SignalResiduals(
                        observation,
                        sightNed,
                        codeM,
                        rateMPerS,
                        phaseM,
                        ephemerisGpsNs,
                        corrected,
                        precise,
                        correctionM,
                        correctionSigmaM,
                        ionosphereFactor,
                        sigmaM);
    }

    public double sinElevation() {
        return -sightNed.z();
    }
}
