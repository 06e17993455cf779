package io.fleetfix.positioning.gnss.model;

import static io.fleetfix.positioning.gnss.Trig.cos;
import static java.lang.Math.PI;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.toDegrees;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;

/** The ratios of slant to zenith delay in the troposphere, for one place and season (Niell 1996). */
public final class NiellMapping {
    /** At 15°, 30° … 75° of latitude, in thousandths: the continued fraction's a, b and c. */
    private static final double[][] HYDROSTATIC_MEAN = {
        {1.2769934, 2.9153695, 62.610505},
        {1.2683230, 2.9152299, 62.837393},
        {1.2465397, 2.9288445, 63.721774},
        {1.2196049, 2.9022565, 63.824265},
        {1.2045996, 2.9024912, 64.258455}
    };

    private static final double[][] HYDROSTATIC_SEASONAL = {
        {0, 0, 0},
        {0.012709626, 0.021414979, 0.090128400},
        {0.026523662, 0.030160779, 0.043497037},
        {0.034000452, 0.072562722, 0.84795348},
        {0.041202191, 0.11723375, 1.7037206}
    };

    private static final double[][] WET = {
        {0.58021897, 1.4275268, 43.472961},
        {0.56794847, 1.5138625, 46.729510},
        {0.58118019, 1.4572752, 43.908931},
        {0.59727542, 1.5007428, 44.626982},
        {0.61641693, 1.7599082, 54.736038}
    };

    private static final double[] PER_KM = {2.53e-5, 5.49e-3, 1.14e-3};

    /** The northern winter is deepest on 28 January, 22 days after the date on which GPS time began. */
    private static final double COLDEST_DAY = 22;

    private final double[] hydrostatic = new double[3];
    private final double[] wet = new double[3];
    private final double heightKm;

    public NiellMapping(Geodetic place, long gpsNs) {
        double row = max(0, min(4, abs(toDegrees(place.latRad())) / 15 - 1));
        double years = (gpsNs / (double) GpsTime.DAY_NS - COLDEST_DAY) / 365.25;
        double winter = (place.latRad() < 0 ? -1 : 1) * cos(2 * PI * years);
        for (int i = 0; i < 3; i++) {
            hydrostatic[i] = at(HYDROSTATIC_MEAN, row, i) - winter * at(HYDROSTATIC_SEASONAL, row, i);
            wet[i] = at(WET, row, i);
        }
        heightKm = place.heightM() / 1000;
    }

    public double hydrostatic(double sinElevation) {
        return fraction(hydrostatic, sinElevation) + heightKm * (1 / sinElevation - fraction(PER_KM, sinElevation));
    }

    public double wet(double sinElevation) {
        return fraction(wet, sinElevation);
    }

    /** Marini's continued fraction, scaled to 1 at the zenith. */
    private static double fraction(double[] k, double sine) {
        return (1 + k[0] / (1 + k[1] / (1 + k[2]))) / (sine + k[0] / (sine + k[1] / (sine + k[2])));
    }

    private static double at(double[][] table, double row, int column) {
        int low = min(3, (int) row);
        return (table[low][column] + (row - low) * (table[low + 1][column] - table[low][column])) / 1000;
    }
}
