package io.fleetfix.positioning.estimation.tuning;

/**
 * Which signals get the carrier filter's states.
 *
 * @param reflectedM a code this far off has come by a reflection alone, and so has its phase
 * @param reflectedSigmas but only if that is this many sigmas too
 * @param incumbency a satellite that has states keeps them unless another is this much clearer
 * @param unfixable where integers are near, one that cannot be fixed must be this much clearer
 * @param oneLocalBand and so must one with a single band, which cannot measure its ionosphere
 * @param oneGlobalBand the same under a global provider
 * @param driftS a range's drift over this time counts like its noise
 * @param thirdBand a third band adds less than another satellite's first
 * @param leastDbHz a weaker signal is not used
 * @param leastCodelessDbHz the same for a semi-codeless one, which always looks weak
 * @param clearShare the strongest signals show what the antenna gives under a clear sky. This share is taken to be that clear
 */
public record Ranking(
        double reflectedM,
        double reflectedSigmas,
        double incumbency,
        double unfixable,
        double oneLocalBand,
        double oneGlobalBand,
        double driftS,
        double thirdBand,
        double leastDbHz,
        double leastCodelessDbHz,
        double clearShare) {
    static final Ranking DEFAULT = new Ranking(4, 3, 3, 6, 1.5, 10, 30, 8, 25, 10, 0.15);
}
