package io.fleetfix.positioning.result;

/**
 * What became of one signal's carrier phase.
 *
 * @param residualM NaN if the phase was not measured against the solution
 * @param ambiguity its status, such as {@code fixed} or {@code float}; empty if it has none
 */
public record PhaseReport(double residualM, String ambiguity) {

    /** For a signal whose phase played no part. */
    public static final PhaseReport NONE = new PhaseReport(Double.NaN, "");
}
