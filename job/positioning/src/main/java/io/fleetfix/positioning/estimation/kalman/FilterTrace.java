package io.fleetfix.positioning.estimation.kalman;

import org.ejml.data.DMatrixRMaj;

/**
 * One epoch as a smoother needs it. All three distributions are over this epoch's states.
 *
 * @param last the last epoch's posterior. Its position is zero, and is counted from that epoch's estimate
 * @param transition the derivatives of the prior by {@code last}
 * @param prior after the prediction and before any measurement
 * @param posterior its position, like the prior's, is counted from the epoch's linearisation point
 */
public record FilterTrace(Gaussian last, DMatrixRMaj transition, Gaussian prior, Gaussian posterior) {}
