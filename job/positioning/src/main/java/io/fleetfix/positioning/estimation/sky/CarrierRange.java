package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;

import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/**
 * One satellite's codes and phases less their model, for a receiver at the linearisation point with a perfect clock.
 *
 * @param wetMapping the slant delay for a metre of wet delay overhead
 * @param troposphereByHeight how much the modelled delay grows for each metre of height; it is negative
 * @param ionosphereSigmaM what a local provider leaves of the slant delay on L1. Any other leaves all of it
 * @param ionosphereGpsNs the time of a regional service's delay, whose error steps when that changes; 0 for any other
 * @param windUpCycles the wind-up that the phases were corrected for, with its whole turns
 */
public record CarrierRange(
        Sightline sight,
        Vector3 sightNed,
        double wetMapping,
        double troposphereByHeight,
        double ionosphereSigmaM,
        long ionosphereGpsNs,
        double windUpCycles,
        Errors errors,
        List<Signal> signals) {

    /**
     * The errors of orbit and clock, which all of the satellite's signals share.
     *
     * @param whiteM2 the part that is new in this epoch
     * @param walkM2PerS how fast the rest changes
     * @param phaseM2 what is left of that rest between an ambiguity and its integer
     * @param codeM2 what is left of it in the codes
     * @param manoeuvring the satellite's yaw, and so its wind-up, is in doubt
     */
    public record Errors(double whiteM2, double walkM2PerS, double phaseM2, double codeM2, boolean manoeuvring) {}

    /**
     * One signal.
     *
     * @param codeBiasM2 the error of the code's delay within the satellite
     * @param phaseM NaN if there is none
     * @param group signals with the same number have ambiguities that differ by whole cycles; {@link #NO_INTEGER} if this has none
     */
    public record Signal(
            Observation observation,
            double frequencyHz,
            double codeM,
            double codeBiasM2,
            double phaseM,
            int group,
            PhaseCorrection correction) {
        public static final int NO_INTEGER = -1;

        public double wavelengthM() {
            return SPEED_OF_LIGHT_M_PER_S / frequencyHz;
        }

        public double ionosphereScale() {
            return Signals.ionosphereScale(frequencyHz);
        }
    }

    /**
     * What the provider has put into a phase's model.
     *
     * @param valueM how much longer that model is than the broadcast range with the usual troposphere
     * @param issue changes whenever the provider gives the phase a new offset
     * @param clock corrections with the same number, from 0 to 255, share the provider's clock
     * @param noiseM2 the provider's own noise and multipath
     * @param halfCycle whether the provider's phase may be off by half a cycle
     * @param sameCode whether the provider has the receiver's own tracking code, and not only its band
     * @param gpsNs the time of the provider's phase
     * @param lockedSinceGpsNs since when that has not slipped
     */
    public record PhaseCorrection(
            double valueM,
            int issue,
            int clock,
            double noiseM2,
            boolean halfCycle,
            boolean sameCode,
            long gpsNs,
            long lockedSinceGpsNs) {}

    public Satellite satellite() {
        return sight.satellite();
    }

    public double sinElevation() {
        return -sightNed.z();
    }
}
