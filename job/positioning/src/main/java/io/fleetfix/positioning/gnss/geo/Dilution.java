package io.fleetfix.positioning.gnss.geo;

import static java.lang.Math.sqrt;

/** The dilution of precision of some lines of sight, for equal weights and one receiver clock. */
public final class Dilution {
    private Matrix3 products = Matrix3.ZERO;
    private Vector3 sum = Vector3.ZERO;
    private int count;

    public void add(Vector3 sightNed) {
        products = products.plus(square(sightNed), 1);
        sum = sum.plus(sightNed);
        count++;
    }

    /** NaN if the lines fix no position. */
    public double horizontal() {
        // The normal matrix with the clock eliminated, inverted by its cofactors.
        Matrix3 normal = products.plus(square(sum), -1.0 / count);
        Vector3 northCofactors = normal.y().cross(normal.z());
        double determinant = normal.x().dot(northCofactors);
        return count < 4 || determinant <= 0
                ? Double.NaN
                : sqrt((northCofactors.x() + normal.z().cross(normal.x()).y()) / determinant);
    }

    private static Matrix3 square(Vector3 v) {
        return new Matrix3(v.times(v.x()), v.times(v.y()), v.times(v.z()));
    }
}
