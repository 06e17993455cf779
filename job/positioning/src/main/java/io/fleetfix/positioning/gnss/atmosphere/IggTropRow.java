package io.fleetfix.positioning.gnss.atmosphere;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;
import static java.lang.Math.PI;
import static java.lang.Math.min;
import static java.lang.Math.toDegrees;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.sin;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.Geodetic;

/**
 * One parallel of the IGGtrop_SH model of the zenith delay (Li, Yuan, Ou and He 2018), on a grid of 2.5°.
 *
 * @param row counted from the north pole
 * @param coefficients for each node from longitude 0 eastwards: six terms for the mean, then six for each of the four seasonal amplitudes
 */
public record IggTropRow(int row, float[] coefficients) implements Correction {
    public static final int ROWS = 73;
    public static final int NODES = 144;
    public static final int PER_NODE = 30;

    private static final double STEP_DEG = 2.5;

    public IggTropRow {
        Require.that(
                row >= 0 && row < ROWS && coefficients.length == NODES * PER_NODE, "not a row of the IGGtrop grid");
    }

    /** The row north of this place. */
    public static int rowAbove(Geodetic place) {
        return min(ROWS - 2, (int) ((90 - toDegrees(place.latRad())) / STEP_DEG));
    }

    /** A climate has no date. */
    @Override
    public long gpsNs() {
        return DAY_NS;
    }

    @Override
    public long validUntilGpsNs() {
        return GpsTime.END_WEEK * WEEK_NS;
    }

    @Override
    public int slot() {
        return row;
    }

    @Override
    public boolean isPooled() {
        return true;
    }

    @Override
    public int size() {
        return coefficients.length / 2;
    }

    /** Between this row and the one south of it. */
    public double zenithDelayM(IggTropRow below, Geodetic place, long atGpsNs) {
        double season = 2 * PI * GpsTime.calendar(atGpsNs).getDayOfYear() / 365.25;
        double[] waves = {cos(season), sin(season), cos(2 * season), sin(2 * season)};
        double column = (toDegrees(place.lonRad()) + 360) % 360 / STEP_DEG;
        double south = (90 - toDegrees(place.latRad())) / STEP_DEG - row;
        double heightKm = place.heightM() / 1000;
        return (1 - south) * along(column, heightKm, waves) + south * below.along(column, heightKm, waves);
    }

    private double along(double column, double heightKm, double[] waves) {
        int west = (int) column;
        double east = column - west;
        return (1 - east) * node(west % NODES, heightKm, waves) + east * node((west + 1) % NODES, heightKm, waves);
    }

    private double node(int node, double heightKm, double[] waves) {
        int at = node * PER_NODE;
        double delayM = coefficients[at] * exp(heightKm * polynomial(at + 1, 4, heightKm)) + coefficients[at + 5];
        for (int j = 0; j < waves.length; j++) {
            delayM += waves[j] * polynomial(at + 6 * (j + 1), 6, heightKm);
        }
        return delayM;
    }

    private double polynomial(int from, int terms, double x) {
        double sum = 0;
        for (int i = terms - 1; i >= 0; i--) {
            sum = sum * x + coefficients[from + i];
        }
        return sum;
    }
}
