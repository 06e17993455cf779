package io.fleetfix.positioning.estimation.filter;

import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Mode;

/**
 * All that the filter carries from one epoch to the next.
 *
 * @param fixGpsNs the last epoch with enough satellites for a position of its own
 * @param keys the states' names, ascending
 * @param idleS how long each state has gone without a measurement
 * @param mean the position's part is zero: it is in {@code positionEcefM}
 * @param covariance the lower triangle, row by row
 * @param doubtS how long most codes have contradicted the filter; negative while it has credit
 */
public record FilterState(
        long gpsNs,
        long fixGpsNs,
        Vector3 positionEcefM,
        int[] keys,
        float[] idleS,
        double[] mean,
        double[] covariance,
        PhaseMemory phases,
        double doubtS,
        Mode mode) {

    private static final double UNSURE_M = 1;
    private static final double UNSURE_M_PER_S = 3;

    Vector3 vector(int state) {
        return new Vector3(mean[state], mean[state + 1], mean[state + 2]);
    }

    /** The same with wider variances of position and velocity, for when the prediction that led to it is in doubt. */
    FilterState unsureOfMotion() {
        double[] wider = covariance.clone();
        for (int i = States.POSITION; i < States.ACCELERATION; i++) {
            double sigma = i < States.VELOCITY ? UNSURE_M : UNSURE_M_PER_S;
            wider[i * (i + 3) / 2] += sigma * sigma;
        }
        return new FilterState(gpsNs, fixGpsNs, positionEcefM, keys, idleS, mean, wider, phases, doubtS, mode);
    }
}
