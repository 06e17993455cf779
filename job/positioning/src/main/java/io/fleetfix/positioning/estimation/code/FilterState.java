package io.fleetfix.positioning.estimation.code;

import io.fleetfix.positioning.estimation.code.model.MotionBlock;
import io.fleetfix.positioning.estimation.code.model.PhaseMemory;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Mode;
import java.util.Arrays;

/**
 * All that the filter carries from one epoch to the next.
 *
 * @param fixGpsNs the last epoch with enough satellites for a position of its own
 * @param keys the states' names, ascending
 * @param idleS how long each state has gone without a measurement
 * @param mean the position's part is zero: it is in {@code positionEcefM}
 * @param covariance the lower triangle, row by row
 * @param doubtS how long most codes have contradicted the filter; negative while it has credit
 * @param source the corrections in use, which keep their place against others that are little better
 * @param area likewise a regional service's network or area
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
        Mode mode,
        String source,
        int area) {

    private static final double UNSURE_M = 1;
    private static final double UNSURE_M_PER_S = 3;

    static FilterState of(
            long gpsNs, long fixGpsNs, Estimate estimate, StoredGaussian states, PhaseMemory phases, double doubtS) {
        Arrays.fill(states.mean(), MotionBlock.POSITION, MotionBlock.POSITION + 3, 0);
        return new FilterState(
                gpsNs,
                fixGpsNs,
                estimate.positionEcefM(),
                states.keys(),
                states.idleS(),
                states.mean(),
                states.covariance(),
                phases,
                doubtS,
                estimate.ranges().mode(),
                estimate.ranges().source(),
                estimate.ranges().area());
    }

    StoredGaussian states() {
        return new StoredGaussian(keys, idleS, mean, covariance);
    }

    /** The same with wider variances of position and velocity, for when the prediction that led to it is in doubt. */
    FilterState unsureOfMotion() {
        double[] wider = covariance.clone();
        for (int i = MotionBlock.POSITION; i < MotionBlock.ACCELERATION; i++) {
            double sigma = i < MotionBlock.VELOCITY ? UNSURE_M : UNSURE_M_PER_S;
            wider[i * (i + 3) / 2] += sigma * sigma;
        }
        return new FilterState(
                gpsNs, fixGpsNs, positionEcefM, keys, idleS, mean, wider, phases, doubtS, mode, source, area);
    }
}
