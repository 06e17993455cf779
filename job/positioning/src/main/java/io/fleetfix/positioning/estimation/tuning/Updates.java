package io.fleetfix.positioning.estimation.tuning;

/**
 * When the carrier filter updates its slow states, and when it starts again.
 *
 * @param maxTrackedM phase changes that give the way less surely than this call for an update
 * @param maxLostShare so does the loss of more than this share of the phases
 * @param repairWithinS after an outage, signals return one by one. A converged filter waits this long for enough to
 *     repair their slips
 */
public record Updates(double maxTrackedM, double maxLostShare, double repairWithinS) {
    static final Updates DEFAULT = new Updates(0.03, 0.15, 25);
}
