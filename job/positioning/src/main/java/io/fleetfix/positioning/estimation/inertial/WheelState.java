package io.fleetfix.positioning.estimation.inertial;

/**
 * Whether a vehicle's wheel speed is believed. Its scale is among the filter's states.
 *
 * @param slipMPerS the most by which it has been off since it was last used; 0 while it is in use
 * @param refutedS for how much of that time the satellites gave a position
 * @param unusedS how long the vehicle has driven without it
 * @param driftSigmas a fading mean of how far it was off while in use
 */
public record WheelState(WheelNoise noise, double slipMPerS, double refutedS, double unusedS, double driftSigmas) {
    public static final WheelState NEW = new WheelState(WheelNoise.UNKNOWN, 0, 0, 0, 0);
}
