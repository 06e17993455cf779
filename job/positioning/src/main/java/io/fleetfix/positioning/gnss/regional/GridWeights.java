package io.fleetfix.positioning.gnss.regional;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;

import java.util.Arrays;

/** What each term and each point of an area counts at one place. They serve all of the area's delays. */
final class GridWeights {
    /** Points this close in latitude or longitude lie on one line of the grid. The file has two decimals. */
    private static final double SAME_LINE_DEG = 0.015;

    /** A delay whose missing points weigh more than this is unknown here. */
    private static final double MAX_MISSING = 0.5;

    private final int pointCount;
    private final double[] terms;

    /** The nearest point to the south-west, south-east, north-west and north-east; -1 where there is none. */
    private final int[] corners = {-1, -1, -1, -1};

    private final double[] weights = new double[corners.length];

    GridWeights(GridArea area, double latDeg, double lonDeg, double cosLat) {
        pointCount = area.points();
        double phi = latDeg - area.originLatDeg();
        double lambda = GridArea.eastOf(area.originLonDeg(), lonDeg);
        terms = new double[] {1, phi, lambda, phi * lambda, phi * phi, lambda * lambda};

        double[] northDeg = new double[corners.length];
        double[] eastDeg = new double[corners.length];
        for (int i = 0; i < pointCount; i++) {
            double north = area.latDeg()[i] - latDeg;
            double east = GridArea.eastOf(lonDeg, area.lonDeg()[i]) * cosLat;
            int corner = (north > 0 ? 2 : 0) + (east > 0 ? 1 : 0);
            // Where the points make no cell, as on a coast, they are weighed by the inverse square of their distance.
            double weight = 1 / (north * north + east * east + 1e-12);
            if (weight > weights[corner]) {
                corners[corner] = i;
                weights[corner] = weight;
                northDeg[corner] = north;
                eastDeg[corner] = east;
            }
        }
        if (isCell(northDeg, eastDeg)) {
            // Bilinear: each corner counts by the area of the part of the cell that lies opposite.
            Arrays.setAll(weights, corner -> abs(northDeg[3 - corner] * eastDeg[3 - corner]));
        }
        double sum = weights[0] + weights[1] + weights[2] + weights[3];
        Arrays.setAll(weights, corner -> weights[corner] / sum);
    }

    private boolean isCell(double[] northDeg, double[] eastDeg) {
        return min(min(corners[0], corners[1]), min(corners[2], corners[3])) >= 0
                && max(abs(northDeg[0] - northDeg[1]), abs(northDeg[2] - northDeg[3])) < SAME_LINE_DEG
                && max(abs(eastDeg[0] - eastDeg[2]), abs(eastDeg[1] - eastDeg[3])) < SAME_LINE_DEG;
    }

    /** NaN if the points around the place have no value, or the delay is for another grid. */
    double valueM(GridField field) {
        double polynomialM = 0;
        for (int i = 0; i < field.polynomialM().length; i++) {
            polynomialM += terms[i] * field.polynomialM()[i];
        }
        float[] residualsM = field.residualsM();
        if (residualsM.length != pointCount) {
            return residualsM.length == 0 ? polynomialM : Double.NaN;
        }
        double sumM = 0;
        double known = 0;
        for (int corner = 0; corner < corners.length; corner++) {
            if (corners[corner] >= 0 && !Float.isNaN(residualsM[corners[corner]])) {
                sumM += weights[corner] * residualsM[corners[corner]];
                known += weights[corner];
            }
        }
        return 1 - known > MAX_MISSING ? Double.NaN : polynomialM + sumM / known;
    }
}
