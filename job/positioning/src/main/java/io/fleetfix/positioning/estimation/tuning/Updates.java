package io.fleetfix.positioning.estimation.tuning;

/**
 * When the carrier filter updates its slow states, and when it starts again.
 *
 * @param everyS while all goes well. It is just under five, for a receiver whose tags jitter
 * @param maxReckonedM a way from the code filter that is less sure than this calls for an update
 * @param maxTrackedM phase changes that give the way less surely than this call for an update
 * @param maxLostShare so does the loss of more than this share of the phases
 * @param repairWithinS after an outage, signals return one by one. A converged filter waits this long for enough to
 *     repair their slips
 * @param convergedM the sigma below which a filter counts as converged
 * @param lostSigmas a float position that is this many from the code filter's has lost its way
 */
public record Updates(
        double everyS,
        double maxReckonedM,
        double maxTrackedM,
        double maxLostShare,
        double repairWithinS,
        double convergedM,
        double lostSigmas) {
    static final Updates DEFAULT = new Updates(4.9, 0.2, 0.03, 0.15, 25, 1, 8);
}
