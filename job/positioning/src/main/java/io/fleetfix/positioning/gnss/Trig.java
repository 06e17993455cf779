package io.fleetfix.positioning.gnss;

import static java.lang.Math.PI;
import static java.lang.Math.abs;

import java.util.Arrays;

/**
 * Sines and arc tangents that are the same on every machine, and good to a few units in the last place. {@code Math}'s
 * vary between processors, and on Java 17 each of {@code StrictMath}'s is a call into C that takes several times as long.
 */
public final class Trig {
    /** π/2 in two parts. The first ends in enough zero bits for its multiples to be exact. */
    private static final double QUARTER_TURN_HEAD = (float) (PI / 2);

    private static final double QUARTER_TURN_REST = (PI / 2 - QUARTER_TURN_HEAD) + StrictMath.cos(PI / 2);
    private static final double MAX_REDUCED_RAD = 1000;

    private static final int STEPS = 32;
    private static final double[] ATAN_AT_STEPS = new double[STEPS + 1];

    static {
        Arrays.setAll(ATAN_AT_STEPS, step -> StrictMath.atan(step / (double) STEPS));
    }

    private Trig() {}

    public static double sin(double angleRad) {
        return abs(angleRad) < MAX_REDUCED_RAD ? sinTurned(angleRad, 0) : StrictMath.sin(angleRad);
    }

    public static double cos(double angleRad) {
        return abs(angleRad) < MAX_REDUCED_RAD ? sinTurned(angleRad, 1) : StrictMath.cos(angleRad);
    }

    public static double atan2(double y, double x) {
        double opposite = abs(y);
        double adjacent = abs(x);
        if (!(opposite + adjacent < Double.POSITIVE_INFINITY) || opposite == 0) {
            return StrictMath.atan2(y, x);
        }
        double acute =
                opposite <= adjacent ? atanUpToOne(opposite / adjacent) : PI / 2 - atanUpToOne(adjacent / opposite);
        double angle = x < 0 ? PI - acute : acute;
        return y < 0 ? -angle : angle;
    }

    /** sin(angle + quarters · π/2), by Taylor's series about the nearest multiple of π/2. */
    private static double sinTurned(double angleRad, int quarters) {
        int nearest = (int) (angleRad * (2 / PI) + (angleRad < 0 ? -0.5 : 0.5));
        double r = (angleRad - nearest * QUARTER_TURN_HEAD) - nearest * QUARTER_TURN_REST;
        int quadrant = nearest + quarters;
        double value = (quadrant & 1) == 0 ? sinSeries(r, r * r) : cosSeries(r * r);
        return (quadrant & 2) == 0 ? value : -value;
    }

    private static double sinSeries(double r, double r2) {
        double high =
                1 / 362_880.0 - r2 * (1 / 39_916_800.0 - r2 * (1 / 6_227_020_800.0 - r2 * (1 / 1_307_674_368_000.0)));
        return r - r * r2 * (1 / 6.0 - r2 * (1 / 120.0 - r2 * (1 / 5040.0 - r2 * high)));
    }

    private static double cosSeries(double r2) {
        double high = 1 / 3_628_800.0
                - r2 * (1 / 479_001_600.0 - r2 * (1 / 87_178_291_200.0 - r2 * (1 / 20_922_789_888_000.0)));
        return 1 - r2 * (0.5 - r2 * (1 / 24.0 - r2 * (1 / 720.0 - r2 * (1 / 40_320.0 - r2 * high))));
    }

    /** atan x = atan c + atan((x − c) / (1 + x·c)), with c the nearest step of the table. */
    private static double atanUpToOne(double x) {
        int step = (int) (x * STEPS + 0.5);
        double c = step * (1.0 / STEPS);
        double t = (x - c) / (1 + x * c);
        double t2 = t * t;
        return ATAN_AT_STEPS[step] + (t - t * t2 * (1 / 3.0 - t2 * (1 / 5.0 - t2 * (1 / 7.0 - t2 * (1 / 9.0)))));
    }
}
