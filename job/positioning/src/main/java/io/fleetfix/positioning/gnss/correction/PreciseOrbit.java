package io.fleetfix.positioning.gnss.correction;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * A stretch of a precise orbit: the centre of mass at evenly spaced times around the span that it serves.
 *
 * @param positionsM x, y and z of each sample in turn
 */
public record PreciseOrbit(
        Satellite satellite,
        long gpsNs,
        long validUntilGpsNs,
        long firstSampleGpsNs,
        long spacingNs,
        double[] positionsM)
        implements Correction.OfSatellite {

    /** Enough for a millimetre between samples that are 15 minutes apart. */
    public static final int SAMPLES = 10;

    public PreciseOrbit {
        Require.time(gpsNs);
        Require.time(validUntilGpsNs);
        Require.time(firstSampleGpsNs);
        Require.that(
                spacingNs > 0 && positionsM.length == 3 * SAMPLES, "a precise orbit needs ten evenly spaced samples");
        Require.within(1e8, "a precise position", positionsM);
    }

    @Override
    public int size() {
        return positionsM.length;
    }

    /** Lagrange's interpolation. */
    public Vector3 positionM(long atGpsNs) {
        double u = (atGpsNs - firstSampleGpsNs) / (double) spacingNs;
        Vector3 sum = Vector3.ZERO;
        for (int i = 0; i < SAMPLES; i++) {
            double above = 1;
            double below = 1;
            for (int j = 0; j < SAMPLES; j++) {
                above *= j == i ? 1 : u - j;
                below *= j == i ? 1 : i - j;
            }
            sum = sum.plus(
                    new Vector3(positionsM[3 * i], positionsM[3 * i + 1], positionsM[3 * i + 2]).times(above / below));
        }
        return sum;
    }
}
