package io.fleetfix.positioning.gnss.atmosphere;

import static io.fleetfix.positioning.gnss.Trig.cos;
import static java.lang.Math.PI;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.Math.toDegrees;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.log;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;

/** The built-in troposphere: the seasonal climate model of RTCA DO-229, appendix A.4.2.4. */
public final class Troposphere {
    /** At 15°, 30° … 75°: pressure (hPa), temperature (K), vapour pressure (hPa), lapse rate (K/m), vapour lapse. */
    private static final double[][] MEAN = {
        {1013.25, 299.65, 26.31, 6.30e-3, 2.77},
        {1017.25, 294.15, 21.79, 6.05e-3, 3.15},
        {1015.75, 283.15, 11.66, 5.58e-3, 2.57},
        {1011.75, 272.15, 6.78, 5.39e-3, 1.81},
        {1013.00, 263.65, 4.11, 4.53e-3, 1.55}
    };

    private static final double[][] SEASONAL = {
        {0, 0, 0, 0, 0},
        {-3.75, 7.00, 8.85, 0.25e-3, 0.33},
        {-2.25, 11.00, 7.24, 0.32e-3, 0.46},
        {-1.75, 15.00, 5.36, 0.81e-3, 0.74},
        {-0.50, 14.50, 3.39, 0.62e-3, 0.30}
    };

    private static final double K1_K_PER_HPA = 77.604;
    private static final double K2_K2_PER_HPA = 382_000;
    private static final double GAS_J_PER_KG_K = 287.054;
    private static final double COLUMN_GRAVITY_M_PER_S2 = 9.784;
    private static final double GRAVITY_M_PER_S2 = 9.80665;

    private Troposphere() {}

    /** The two parts of the delay overhead. Dry air's is known to a centimetre or so, and water vapour's to a decimetre. */
    public record Zenith(double hydrostaticM, double wetM) {}

    public static double zenithDelayM(Geodetic place, long gpsNs) {
        Zenith zenith = zenith(place, gpsNs);
        return zenith.hydrostaticM() + zenith.wetM();
    }

    /** The model wants height above sea level. Ellipsoidal height in its place costs 3 cm at most. */
    public static Zenith zenith(Geodetic place, long gpsNs) {
        double row = max(0, min(4, abs(toDegrees(place.latRad())) / 15 - 1));
        double coldestDay = place.latRad() >= 0 ? 28 : 211;
        double winter = cos(2 * PI * (GpsTime.calendar(gpsNs).getDayOfYear() - coldestDay) / 365.25);
        double pressure = climate(0, row, winter);
        double temperature = climate(1, row, winter);
        double vapour = climate(2, row, winter);
        double lapse = climate(3, row, winter);
        double vapourPower = climate(4, row, winter) + 1;

        double dryM = 1e-6 * K1_K_PER_HPA * GAS_J_PER_KG_K * pressure / COLUMN_GRAVITY_M_PER_S2;
        double wetM = 1e-6
                * K2_K2_PER_HPA
                * GAS_J_PER_KG_K
                * vapour
                / temperature
                / (COLUMN_GRAVITY_M_PER_S2 * vapourPower - lapse * GAS_J_PER_KG_K);
        double cooling = log(1 - lapse * max(-1000, min(20_000, place.heightM())) / temperature);
        double power = GRAVITY_M_PER_S2 / (GAS_J_PER_KG_K * lapse);
        return new Zenith(dryM * exp(power * cooling), wetM * exp((vapourPower * power - 1) * cooling));
    }

    /** The ratio of slant to zenith delay; good above 4° of elevation. */
    public static double slant(double sinElevation) {
        return 1.001 / sqrt(0.002001 + sinElevation * sinElevation);
    }

    private static double climate(int column, double row, double winter) {
        int low = min(3, (int) row);
        double below = MEAN[low][column] - SEASONAL[low][column] * winter;
        double above = MEAN[low + 1][column] - SEASONAL[low + 1][column] * winter;
        return below + (row - low) * (above - below);
    }
}
