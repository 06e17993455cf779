package io.fleetfix.positioning.estimation.tuning;

/**
 * How integers are held, extended and checked once a search has given some.
 *
 * @param holdSigmas an integer from the last update is let go when the float is this many sigmas from it
 * @param roundingSigmaCycles a new one is simply rounded once the others have pinned it down this well
 * @param roundingCycles if it is this near
 * @param roundingSigmas and within this many of its sigmas
 * @param agreeingShare of the ambiguities that could be rounded, this share must agree with a fix. Under half fit a wrong one
 * @param newAgreeingShare a search may have picked the few phases that fit by chance, so more must confirm a new fix
 * @param spentShare once the last fix leaves this share of the position's variance, it has nothing more to add
 */
public record Integers(
        double holdSigmas,
        double roundingSigmaCycles,
        double roundingCycles,
        double roundingSigmas,
        double agreeingShare,
        double newAgreeingShare,
        double spentShare) {
    static final Integers DEFAULT = new Integers(4, 0.12, 0.2, 3, 0.5, 0.7, 0.9);
}
