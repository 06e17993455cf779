package io.fleetfix.positioning.result;

/**
 * Why one signal counted as much as it did. What does not apply is NaN.
 *
 * @param satellite as in RINEX, such as {@code G02}
 * @param status {@code used}, {@code outlier} when its code got next to no weight, or why it was left out
 */
public record SignalReport(
        String satellite,
        String signal,
        String status,
        boolean corrected,
        double azimuthDeg,
        double elevationDeg,
        double cn0DbHz,
        double residualM,
        double sigmaM,
        double weight,
        double dopplerWeight,
        double phaseWeight) {}
