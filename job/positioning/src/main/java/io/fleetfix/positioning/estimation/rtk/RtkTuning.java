package io.fleetfix.positioning.estimation.rtk;

/**
 * RTK's numbers that were chosen on recordings.
 *
 * @param trackingM one receiver's phase noise for a clear signal; its variance grows as the signal's power falls
 * @param multipathM a single difference's multipath overhead
 * @param elevationShare the share of that variance that grows as 1 / sin²(elevation)
 * @param multipathS in this time a phase's multipath changes by its own size
 * @param ageM how far satellite clocks wander in a second, which an older base epoch has not seen; it grows with the root
 * @param ageMPerS and how fast orbits and atmosphere drift against their models
 * @param codeScale the code solution's sigmas are widened by this
 * @param codeCorrelationS the code solution's error renews itself in this time
 * @param displacementM what is added to the sigma of each second's measured displacement
 */
record RtkTuning(
        double trackingM,
        double multipathM,
        double elevationShare,
        double multipathS,
        double ageM,
        double ageMPerS,
        double codeScale,
        double codeCorrelationS,
        double displacementM) {
    static final RtkTuning DEFAULT = new RtkTuning(0.001, 0.0035, 0.15, 100, 0.002, 0.0005, 1.2, 200, 0.03);

    /** The variance of a single difference. The weakness is a clear signal's power over this one's, summed for both receivers. */
    double phaseM2(double sinElevation, double weakness) {
        return trackingM * trackingM * weakness
                + multipathM * multipathM * (1 - elevationShare + elevationShare / (sinElevation * sinElevation));
    }
}
