package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;

import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/**
 * One satellite's codes and phases less their precise model, for a receiver at the linearisation point with a perfect
 * clock. The ionosphere, the ambiguities and the error of the wet troposphere are still in them.
 *
 * @param wetMapping the slant delay for a metre of wet delay overhead
 * @param troposphereByHeight how much the modelled delay grows for each metre of height; it is negative
 * @param windUpCycles the wind-up that the phases were corrected for, with its whole turns
 * @param manoeuvring the satellite's yaw, and so its wind-up, is in doubt
 * @param clockSigmaM the error of the satellite's clock that is new in this epoch
 * @param orbitSigmaM the slowly varying error of its orbit and clock
 * @param ephemerisGpsNs the time of the broadcast ephemeris that each signal's correction is counted from
 */
public record PreciseRange(
        Satellite satellite,
        Vector3 sightNed,
        double wetMapping,
        double troposphereByHeight,
        double windUpCycles,
        boolean manoeuvring,
        double clockSigmaM,
        double orbitSigmaM,
        long ephemerisGpsNs,
        List<Signal> signals) {

    /**
     * One signal.
     *
     * @param delaySigmaM the error of the code's delay within the satellite
     * @param phaseM NaN if there is none
     * @param correctionM how much longer the phase's model is than by the broadcast ephemeris
     * @param issue changes whenever the provider gives the phase a new offset
     * @param integer whether a phase bias leaves the ambiguity a whole number of cycles
     */
    public record Signal(
            Observation observation,
            double frequencyHz,
            double codeM,
            double delaySigmaM,
            double phaseM,
            double correctionM,
            int issue,
            boolean integer) {

        public double wavelengthM() {
            return SPEED_OF_LIGHT_M_PER_S / frequencyHz;
        }

        public double ionosphereScale() {
            return Signals.ionosphereScale(frequencyHz);
        }
    }

    public double sinElevation() {
        return -sightNed.z();
    }
}
