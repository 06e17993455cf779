package io.fleetfix.positioning.estimation.code.weighting;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * The accuracy asked for: errors that are not to be exceeded with a probability of 68 %. Chebyshev's inequality turns
 * each into a least information, 1 / (0.32 e²) (dissertation, section 5.2).
 */
public record Specification(double horizontalM, double verticalM) {
    /** The lane-level requirement of SAE J2945/1. */
    public static final Specification SAE_J2945 = new Specification(1.5, 3);

    private static final double MISS_PROBABILITY = 0.32;

    /** The papers ask twice as much information of velocity, in m/s, as of position. */
    private static final double VELOCITY_FACTOR = 2;

    /** Whether a position with this covariance has the information that is asked for. */
    public boolean isMetBy(Matrix3 covarianceNedM2) {
        Vector3 variance = covarianceNedM2.diagonal();
        return max(variance.x(), variance.y()) * information(0) <= 1 && variance.z() * information(2) <= 1;
    }

    /** The least information for position north, east and down (states 0 to 2), and velocity (3 to 5). */
    public double information(int state) {
        double errorM = state % 3 == 2 ? verticalM : horizontalM;
        return (state < 3 ? 1 : VELOCITY_FACTOR) / (MISS_PROBABILITY * errorM * errorM);
    }
}
