package io.fleetfix.positioning.gnss.regional;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.rint;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Require;

/**
 * One network of CLAS or one area of SPARTN: what it covers, and the points for which it sends residuals.
 *
 * @param rectangular whether it covers the rectangle of its points, and not their surroundings
 * @param originLatDeg with the longitude, where its polynomials count from
 */
public record GridArea(
        int id, boolean rectangular, float originLatDeg, float originLonDeg, float[] latDeg, float[] lonDeg) {
    public static final int MAX_IDS = 256;
    public static final int MAX_POINTS = 64;

    /** CLAS's points are 60 km apart and on land, so a coast or a cape can be that far from the nearest. */
    private static final double REACH_DEG = 0.55;

    public GridArea {
        requireId(id);
        Require.that(
                latDeg.length >= 1 && latDeg.length <= MAX_POINTS && latDeg.length == lonDeg.length,
                "an area must have 1 to " + MAX_POINTS + " points");
        Require.within(400, "an area's origin", originLatDeg, originLonDeg);
        for (int i = 0; i < latDeg.length; i++) {
            Require.within(400, "a grid point", latDeg[i], lonDeg[i]);
        }
    }

    static void requireId(int id) {
        Require.that(id >= 0 && id < MAX_IDS, "an area's number is out of range");
    }

    /** Scattered points, which cover their surroundings. Polynomials count from the first. */
    public static GridArea around(int id, float[] latDeg, float[] lonDeg) {
        return new GridArea(id, false, latDeg[0], lonDeg[0], latDeg, lonDeg);
    }

    /** Rows of points, eastwards from the north-west corner. Polynomials count from the centre. */
    public static GridArea rectangle(
            int id, double northDeg, double westDeg, int rows, int columns, double rowDeg, double columnDeg) {
        float[] latDeg = new float[rows * columns];
        float[] lonDeg = new float[rows * columns];
        for (int row = 0; row < rows; row++) {
            for (int column = 0; column < columns; column++) {
                latDeg[row * columns + column] = (float) (northDeg - row * rowDeg);
                lonDeg[row * columns + column] = (float) (westDeg + column * columnDeg);
            }
        }
        int last = latDeg.length - 1;
        return new GridArea(id, true, (latDeg[0] + latDeg[last]) / 2, (lonDeg[0] + lonDeg[last]) / 2, latDeg, lonDeg);
    }

    public int points() {
        return latDeg.length;
    }

    /**
     * How far a place is from this area, in degrees of arc; infinite if it is not covered. A rectangle is measured by
     * its nearest edge, and negative inside. Scattered points are measured by the nearest.
     */
    double distanceDeg(double placeLatDeg, double placeLonDeg, double cosLat) {
        if (rectangular) {
            double northDeg = abs(placeLatDeg - originLatDeg) - (latDeg[0] - originLatDeg);
            double eastDeg = abs(eastOf(originLonDeg, placeLonDeg)) - (originLonDeg - lonDeg[0]);
            double outsideDeg = max(northDeg, eastDeg * cosLat);
            return outsideDeg <= 0 ? outsideDeg : Double.POSITIVE_INFINITY;
        }
        double nearest2 = Double.POSITIVE_INFINITY;
        for (int i = 0; i < latDeg.length; i++) {
            double northDeg = placeLatDeg - latDeg[i];
            double eastDeg = eastOf(lonDeg[i], placeLonDeg) * cosLat;
            nearest2 = min(nearest2, northDeg * northDeg + eastDeg * eastDeg);
        }
        return nearest2 <= REACH_DEG * REACH_DEG ? sqrt(nearest2) : Double.POSITIVE_INFINITY;
    }

    /** The short way round, since an area may cross the date line. */
    static double eastOf(double fromLonDeg, double toLonDeg) {
        double eastDeg = toLonDeg - fromLonDeg;
        return eastDeg - 360 * rint(eastDeg / 360);
    }
}
