package io.fleetfix.positioning.gnss.geo;

import static java.lang.Math.sqrt;

/** The dilution of precision of some lines of sight, for equal weights and one receiver clock. */
public final class Dilution {
    /** The sums of the lines' components and of their products, in north, east and down. */
    private final double[] sums = new double[3];

    private final double[] products = new double[3 * 3];
    private int count;

    public void add(Vector3 sightNed) {
        double[] sight = {sightNed.x(), sightNed.y(), sightNed.z()};
        for (int i = 0; i < 3; i++) {
            sums[i] += sight[i];
            for (int j = 0; j < 3; j++) {
                products[3 * i + j] += sight[i] * sight[j];
            }
        }
        count++;
    }

    /** NaN if the lines fix no position. */
    public double horizontal() {
        // The normal matrix with the clock eliminated, inverted by its cofactors.
        Matrix3 normal = new Matrix3(normalRow(0), normalRow(1), normalRow(2));
        Vector3 northCofactors = normal.y().cross(normal.z());
        double determinant = normal.x().dot(northCofactors);
        return count < 4 || determinant <= 0
                ? Double.NaN
                : sqrt((northCofactors.x() + normal.z().cross(normal.x()).y()) / determinant);
    }

    private Vector3 normalRow(int i) {
        double mean = sums[i] / count;
        return new Vector3(
                products[3 * i] - mean * sums[0],
                products[3 * i + 1] - mean * sums[1],
                products[3 * i + 2] - mean * sums[2]);
    }
}
