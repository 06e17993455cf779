package io.fleetfix.positioning.estimation.kalman;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;

/**
 * States between two epochs.
 *
 * @param keys the states' names, ascending
 * @param idleS how long each has gone without a measurement
 * @param covariance the lower triangle, row by row
 */
public record StoredGaussian(int[] keys, float[] idleS, double[] mean, double[] covariance) {
    public static final StoredGaussian NONE =
            new StoredGaussian(new int[0], new float[0], new double[0], new double[0]);

    /** Negative if there is no such state. */
    public int indexOf(int key) {
        return Arrays.binarySearch(keys, key);
    }

    /** The means of three states, from the one with this key on. */
    public Vector3 vector(int key) {
        int state = indexOf(key);
        return new Vector3(mean[state], mean[state + 1], mean[state + 2]);
    }
}
