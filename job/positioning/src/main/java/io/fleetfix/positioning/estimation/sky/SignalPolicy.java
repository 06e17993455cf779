package io.fleetfix.positioning.estimation.sky;

/**
 * Which signals a profile takes.
 *
 * @param published only what the DiagRAPS papers use: corrected GPS L1, Galileo E1 and BeiDou B1I, and GLONASS L1 in DGNSS
 * @param bands the most bands to take from one satellite
 */
public record SignalPolicy(double elevationMaskDeg, double cn0MaskDbHz, boolean published, int bands) {}
