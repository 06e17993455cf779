package io.fleetfix.positioning.estimation.tuning;

/**
 * What precise orbits and clocks, and the troposphere's model, leave in a range.
 *
 * @param wetM what the climate's model misses of the wet delay overhead
 * @param wetS its correlation time, in which it walks by 6 mm in an hour
 * @param phaseM what orbits, clocks and phase biases leave in a range overhead
 * @param mappingMPerRootS the troposphere differs from its mapping function, the more the lower the ray
 * @param whiteClockShare most of what a clock misses since its last sample is there at the next update too. This share of
 *     its sigma is not
 * @param leastRegionalWetM a regional service's zenith delay is no better than this
 * @param regionalWetS the correlation time of that error
 */
public record Orbits(
        double wetM,
        double wetS,
        double phaseM,
        double mappingMPerRootS,
        double whiteClockShare,
        double leastRegionalWetM,
        double regionalWetS) {
    static final Orbits DEFAULT = new Orbits(0.12, 3e6, 0.004, 2.5e-5, 0.55, 0.01, 1800);
}
