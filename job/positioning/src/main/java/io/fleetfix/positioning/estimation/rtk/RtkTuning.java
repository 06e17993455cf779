package io.fleetfix.positioning.estimation.rtk;

/** RTK's numbers that were chosen on recordings. Each vehicle scales the noise up to its own, in {@link NoiseLevel}. */
final class RtkTuning {
    static final Phase PHASE = new Phase(0.0008, 0.003, 0.15);
    static final Multipath MULTIPATH = new Multipath(0.35, 0.3, 400, 30, 10_000);
    static final Ageing AGEING = new Ageing(0.002, 0.0005);
    static final CodeSolution CODE = new CodeSolution(1.1, 150, 0.02);

    private RtkTuning() {}

    /**
     * A single difference's errors.
     *
     * @param trackingM one receiver's noise for a clear signal; its variance grows as the signal's power falls
     * @param multipathM both receivers', overhead
     * @param elevationShare the share of that variance that grows as 1 / sin²(elevation)
     */
    record Phase(double trackingM, double multipathM, double elevationShare) {
        /** The weakness is a clear signal's power over this one's, summed for both receivers. */
        double varianceM2(double sinElevation, double weakness) {
            return trackingM * trackingM * weakness
                    + multipathM * multipathM * (1 - elevationShare + elevationShare / (sinElevation * sinElevation));
        }
    }

    /**
     * The part of those errors that lasts.
     *
     * @param baseShare of the variance, from the base's multipath
     * @param roverShare from the rover's, while it stands
     * @param baseS in this time the base's multipath changes a phase by its whole sigma
     * @param roverS likewise the rover's, among nearer walls
     * @param shortBaselineM beyond this the slant delays take up most of what changes slowly
     */
    record Multipath(double baseShare, double roverShare, double baseS, double roverS, double shortBaselineM) {}

    /**
     * What a base's phase has not seen when it is old.
     *
     * @param clockM how far a satellite's clock wanders in a second; that grows with the root of the age
     * @param driftMPerS how fast orbits and atmosphere drift against their models
     */
    record Ageing(double clockM, double driftMPerS) {
        double varianceM2(double ageS) {
            return clockM * clockM * ageS + driftMPerS * driftMPerS * ageS * ageS;
        }
    }

    /**
     * How far the code filter is believed.
     *
     * @param scale its position's sigmas are widened by this
     * @param correlationS its position's error renews itself in this time
     * @param displacementM is added to the sigma of each second's displacement
     */
    record CodeSolution(double scale, double correlationS, double displacementM) {}
}
