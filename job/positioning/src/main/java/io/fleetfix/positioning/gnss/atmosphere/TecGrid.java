package io.fleetfix.positioning.gnss.atmosphere;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.floor;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * A map of vertical electron content on a thin shell.
 *
 * @param intervalS the spacing of the maps in its series
 * @param tecu row by row from the first latitude, each row from the first longitude; NaN where unknown
 */
public record TecGrid(long gpsNs, int intervalS, double shellHeightM, Axis lat, Axis lon, float[] tecu)
        implements Correction {

    public static final int MAX_CELLS = 200_000;
    private static final double EARTH_RADIUS_M = 6_371_000;

    /** The next map of a live series arrives late; until then the last one is held. */
    private static final long HOLD_NS = 1800 * NS_PER_S;

    /** Evenly spaced grid lines. The step may be negative. */
    public record Axis(double firstDeg, double stepDeg, int count) {
        public Axis {
            Require.within(360, "a grid coordinate", firstDeg, stepDeg);
            Require.that(stepDeg != 0 && count >= 2, "a grid needs two lines or more on each axis");
        }
    }

    public TecGrid {
        Require.time(gpsNs);
        Require.that(intervalS > 0 && intervalS <= 86_400, "the interval between maps is out of range");
        Require.that(shellHeightM >= 1e5 && shellHeightM <= 2e6, "the shell's height is out of range");
        Require.that(tecu.length == cells(lat, lon), "the grid's size does not match its axes");
        for (float value : tecu) {
            Require.that(!(abs(value) > 2000), "an electron content is out of range");
        }
    }

    /** The size of a grid with these axes, if it is within the limit. */
    public static int cells(Axis lat, Axis lon) {
        long cells = (long) lat.count() * lon.count();
        Require.that(cells <= MAX_CELLS, "a grid of " + cells + " cells; the limit is " + MAX_CELLS);
        return (int) cells;
    }

    @Override
    public long validFromGpsNs() {
        return gpsNs - intervalS * NS_PER_S;
    }

    @Override
    public long validUntilGpsNs() {
        return gpsNs + intervalS * NS_PER_S + HOLD_NS;
    }

    @Override
    public int size() {
        return tecu.length / 2;
    }

    /**
     * The slant delay on L1, or NaN outside the grid. Maps turn with the Sun, and are blended in time when a later one
     * is given (IONEX 1.0, equation 3).
     */
    public double delayM(@Nullable TecGrid later, LocalFrame frame, Vector3 sightEcef, long atGpsNs) {
        PiercePoint point = PiercePoint.of(frame, sightEcef, EARTH_RADIUS_M, shellHeightM);
        double latDeg = point.latDeg();
        double lonDeg = point.lonDeg();
        double vertical = verticalTecu(latDeg, lonDeg, atGpsNs);
        if (later != null) {
            double share = (atGpsNs - gpsNs) / (double) (later.gpsNs - gpsNs);
            vertical += share * (later.verticalTecu(latDeg, lonDeg, atGpsNs) - vertical);
        }
        return max(0, vertical) * point.slant() * PiercePoint.L1_M_PER_TECU;
    }

    /** Bilinear interpolation; NaN outside the grid. */
    public double verticalTecu(double latDeg, double lonDeg, long atGpsNs) {
        double turnedDeg = lonDeg + 360.0 * (atGpsNs - gpsNs) / DAY_NS;
        double perTurn = 360 / abs(lon.stepDeg());
        double column = (turnedDeg - lon.firstDeg()) / lon.stepDeg();
        column -= perTurn * floor(column / perTurn);
        double row = (latDeg - lat.firstDeg()) / lat.stepDeg();
        boolean closed = lon.count() >= perTurn;
        if (row < 0 || row > lat.count() - 1 || (!closed && column > lon.count() - 1)) {
            return Double.NaN;
        }
        int r = min((int) row, lat.count() - 2);
        int c = min((int) column, lon.count() - 1);
        int next = (c + 1) % lon.count();
        int at = r * lon.count();
        double near = tecu[at + c] + (column - c) * (tecu[at + next] - tecu[at + c]);
        at += lon.count();
        double far = tecu[at + c] + (column - c) * (tecu[at + next] - tecu[at + c]);
        return near + (row - r) * (far - near);
    }
}
