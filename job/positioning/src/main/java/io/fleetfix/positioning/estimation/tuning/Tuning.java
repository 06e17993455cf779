package io.fleetfix.positioning.estimation.tuning;

import static java.lang.StrictMath.exp;

/**
 * The default profile's numbers that were chosen on recordings. docs/method.md says how.
 *
 * @param floors errors that look exactly like a shift of the position, so that no residual shows them
 */
public record Tuning(SignalNoise signals, Biases biases, Multipath multipath, Dynamics dynamics, Floors floors) {
    /** The clocks' common part is all but free at each epoch: not every receiver's code follows its Doppler. */
    public static final Tuning DEFAULT = new Tuning(
            new SignalNoise(0.17, 0.06, 0.004, 0.003, 4.0 / 3, 0.35),
            new Biases(0.8, 0.15, 0.25),
            new Multipath(0.27, 40, 10, 0.5, 0.3),
            new Dynamics(2, 0.03, 0.3, 100, 1e-4, 3e-4),
            new Floors(0.7, 0.15));

    /**
     * White noise, for a clear signal overhead.
     *
     * @param phaseChangeM of the carrier phase's change between two epochs
     * @param phaseDriftMPerS how satellite clocks and the ionosphere drift against their models
     * @param dopplerExponent a reflection spoils the Doppler faster than the signal's power falls, by this power
     * @param elevationShare the share of a code's variance that grows as 1 / sin(elevation)
     */
    public record SignalNoise(
            double codeM,
            double dopplerMPerS,
            double phaseChangeM,
            double phaseDriftMPerS,
            double dopplerExponent,
            double elevationShare) {}

    /**
     * Code errors that last.
     *
     * @param receiverM each receiver distorts each satellite's code in its own way
     * @param differentialM what is left of that against a base
     * @param ionosphereShare the share of the ionosphere model's error that a tilted plane does not describe
     */
    public record Biases(double receiverM, double differentialM, double ionosphereShare) {}

    /**
     * A code's multipath.
     *
     * @param correlationS it renews itself in this time at rest
     * @param correlationM or over this distance
     * @param skew a reflected range is only ever too long; this is how much that counts where multipath is all of the error
     * @param lastingShare the share of its variance that stays: the vehicle's own roof, and a long street's walls
     */
    public record Multipath(double sigmaM, double correlationS, double correlationM, double skew, double lastingShare) {
        /** The correlation of the error across this time. */
        public double correlation(double elapsedS, double speedMPerS) {
            return exp(-elapsedS * (1 / correlationS + speedMPerS / correlationM));
        }
    }

    /**
     * Power spectral densities of the process noise.
     *
     * @param clockM2PerS what all clocks share beyond the drift
     * @param offsetM2PerS each clock's own
     * @param creepM2PerS how a track made of phase changes wanders, because clocks and atmosphere drift steadily
     */
    public record Dynamics(
            double horizontalJerkM2PerS5,
            double verticalJerkM2PerS5,
            double driftM2PerS3,
            double clockM2PerS,
            double offsetM2PerS,
            double creepM2PerS) {}

    /**
     * The least sigma of each horizontal axis. The vertical one is twice as large.
     *
     * @param globalM without a base: the shape of the ionosphere, and the receiver's code biases
     * @param differentialM with one: the base's own multipath and survey
     */
    public record Floors(double globalM, double differentialM) {}
}
