package io.fleetfix.positioning.join.timeline;

import io.fleetfix.positioning.estimation.inertial.ImuInput;
import io.fleetfix.positioning.gnss.Epoch;
import org.jspecify.annotations.Nullable;

/**
 * An epoch that waits for nothing more.
 *
 * @param imu null for a vehicle that has none
 * @param last the timing of the epoch before it
 */
record DueEpoch(Epoch epoch, long receivedAtMs, @Nullable ImuInput imu, Cadence last) {}
