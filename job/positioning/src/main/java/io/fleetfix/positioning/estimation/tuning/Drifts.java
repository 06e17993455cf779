package io.fleetfix.positioning.estimation.tuning;

/**
 * How the carrier filter's slow errors change.
 *
 * @param baseIonosphereS the correlation time of what a base leaves of the ionosphere: travelling disturbances take
 *     minutes to pass
 * @param baseIonosphereSPerM its growth with the baseline, over which larger and slower structures dominate
 * @param baseTroposphereS likewise for the troposphere and the orbits
 * @param baseRateShare the rest of a measured rate is noise
 * @param bandM2PerS as a receiver warms, its delay drifts on each band of each constellation
 * @param manoeuvreCycles2PerS a satellite that turns in its own way winds up by half a cycle within ten minutes
 * @param wetM2PerM a centimetre in ten kilometres
 * @param bridgedM the code filter's displacement rests on the same phases, with a rougher model. A float solution that
 *     has to converge from their slow change must not count them twice
 * @param codeBiasS a satellite's errors change as it crosses the sky
 * @param renewalShare the correlation between the errors of two successive issues of a regional ionosphere
 * @param independentPhasesS under a global provider, phases that are closer in time than this share their multipath
 * @param localNoiseMemory how many residuals a satellite's noise factor remembers
 * @param globalNoiseMemory the same under a global provider, whose updates come more seldom
 * @param leastGlobalNoiseShare a float solution may find its phases quieter than modelled. Where integers rest on them,
 *     the model is the least
 */
public record Drifts(
        double baseIonosphereS,
        double baseIonosphereSPerM,
        double baseTroposphereS,
        double baseRateShare,
        double bandM2PerS,
        double manoeuvreCycles2PerS,
        double wetM2PerM,
        double bridgedM,
        double codeBiasS,
        double renewalShare,
        double independentPhasesS,
        double localNoiseMemory,
        double globalNoiseMemory,
        double leastGlobalNoiseShare) {
    static final Drifts DEFAULT = new Drifts(600, 0.03, 7200, 0.8, 1e-7, 4e-4, 1e-8, 0.5, 4000, 0.7, 22, 20, 8, 0.2);
}
