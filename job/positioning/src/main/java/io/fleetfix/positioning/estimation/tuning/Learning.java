package io.fleetfix.positioning.estimation.tuning;

/**
 * How a vehicle learns the size of its own errors. The factors are on variances, and the scales on sigmas.
 *
 * @param leastLocalCodeFactor codes that are too well trusted lead a search to wrong integers
 * @param leastGlobalCodeFactor a geodetic receiver's codes are this much quieter than a u-blox's
 * @param leastIonosphereScale of what a local provider is expected to leave, on a quiet night
 * @param maxIonosphereScale and near the equator in the afternoon
 * @param phases how many phases the means of their noise reach back over
 * @param ionosphereS how far that of the slant delays does
 * @param codeS and that of the code solution's distance to the fixes
 * @param scatterS and that of the codes' residuals, which show their noise at every update
 * @param unfixedS a noisy site stays noisy for this long while nothing is fixed, or wrong integers would soon pass
 * @param independentS updates that are further apart than this say no more each
 */
public record Learning(
        double leastLocalCodeFactor,
        double leastGlobalCodeFactor,
        double leastIonosphereScale,
        double maxIonosphereScale,
        double phases,
        double ionosphereS,
        double codeS,
        double scatterS,
        double unfixedS,
        double independentS) {
    static final Learning DEFAULT = new Learning(1.2, 0.3, 1.0 / 3, 8, 200, 300, 120, 30, 3000, 30);
}
