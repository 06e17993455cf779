package io.fleetfix.positioning.estimation.tuning;

/**
 * When an antenna counts as standing still, and how still that is.
 *
 * @param leastS the phases must have shown no motion for this long. A slow roll or a swaying pole shows by then
 * @param memoryS their steps are added up over this time. Over a longer one the ranges' own drifts would pass for motion
 * @param maxStepSigmaM phases that measure a step less surely than this cannot show rest
 * @param settlingM2PerS a parked vehicle still settles on its springs, by a centimetre in a quarter of an hour
 * @param creepMPerS the sigma of a motion that is too slow to show as one
 * @param keptS for how long after a stop the filter still draws on it
 */
public record Rest(
        double leastS, double memoryS, double maxStepSigmaM, double settlingM2PerS, double creepMPerS, double keptS) {
    static final Rest DEFAULT = new Rest(30, 60, 0.1, 1e-7, 1e-3, 600);
}
