package io.fleetfix.positioning.join.timeline;

import io.fleetfix.positioning.gnss.Epoch;

/**
 * A slow vehicle's epoch that waits for a slow base's epoch of the same time, which the join's lag would hide from it.
 *
 * @param untilMs when it is solved, unless the vehicle's next epoch comes first
 * @param last the timing of the epoch before it
 */
public record HeldEpoch(Epoch epoch, long untilMs, Cadence last) {}
