package io.fleetfix.positioning.estimation.tuning;

/**
 * When integers are sought, and how far a fix is believed.
 *
 * @param passingM code biases that go with phase biases leave this much of a code's error to pass for ionosphere
 * @param hopelessM under a global provider, no search succeeds with a float position that is worse than this
 * @param usualNoise two receivers' phases under an open sky have up to this many times the variance of one clear signal's
 *     multipath
 * @param distrustPerDecade beyond that, how fast the odds of a search at rest lose their weight
 * @param usualMisfit residuals also hold the multipath that a satellite's bands share, which their sigmas leave out
 * @param confirmedProbability a fix at a noisy site is borne out by odds as good as these
 * @param confirmingFloatM or by floats that are this good alone, which is half a wavelength
 */
public record Fixes(
        double passingM,
        double hopelessM,
        double usualNoise,
        double distrustPerDecade,
        double usualMisfit,
        double confirmedProbability,
        double confirmingFloatM) {
    static final Fixes DEFAULT = new Fixes(0.06, 0.8, 4, 3.5, 1.3, 1e-4, 0.1);
}
