package io.fleetfix.positioning.estimation.tuning;

/**
 * How slips are found, and how the ionosphere is carried across them.
 *
 * @param sigmas a phase that leaves the others by this many has slipped
 * @param leastM but only by this much. Half a cycle is 9 cm or more, and a cycle on each of two bands moves their ionosphere by 8 cm
 * @param maxShare with more outliers than this the fit itself may be wrong, and no phase is trusted
 * @param misfitS for how long a phase's misfit is remembered
 * @param reissueM2PerS how fast two providers' corrections drift apart, which blurs the step between them
 * @param trendS over how long a slant delay's rate is learnt
 * @param trendStartS what its starting values count for, against what is measured
 * @param startRateMPerS how well that rate is known at first, overhead
 * @param learntRateMPerS and once it has been learnt
 */
public record Slips(
        double sigmas,
        double leastM,
        double maxShare,
        double misfitS,
        double reissueM2PerS,
        double trendS,
        double trendStartS,
        double startRateMPerS,
        double learntRateMPerS) {
    static final Slips DEFAULT = new Slips(4, 0.025, 0.35, 10, 2e-5, 60, 10, 0.002, 0.0002);
}
