package io.fleetfix.positioning.gnss.model;

import static java.lang.Math.toRadians;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.sin;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.time.LocalDateTime;

/**
 * Where the Sun and the Moon stand in the Earth-fixed frame, to about 0.01° and 0.05°. That is a millimetre of tide.
 *
 * @param equinoxEcef the unit vector towards the mean equinox, which turns with sidereal time
 */
public record SunAndMoon(Vector3 sunEcefM, Vector3 moonEcefM, Vector3 equinoxEcef) {
    private static final long J2000_NS = GpsTime.ofCalendar(LocalDateTime.of(2000, 1, 1, 12, 0));
    private static final long TT_AHEAD_OF_GPS_NS = 51_184 * GpsTime.NS_PER_MS;
    private static final double ASTRONOMICAL_UNIT_M = 149_597_870_700.0;
    private static final double MOON_DISTANCE_KM = 385_000.6;

    /**
     * The largest terms of the lunar theory ELP-2000. Each has its multiples of the mean elongation, the Sun's anomaly,
     * the Moon's anomaly and its argument of latitude; then a sine in longitude (°) and a cosine in distance (km).
     */
    private static final double[][] LONGITUDE_TERMS = {
        {0, 0, 1, 0, 6.2888, -20_905.4},
        {2, 0, -1, 0, 1.2740, -3699.1},
        {2, 0, 0, 0, 0.6583, -2956.0},
        {0, 0, 2, 0, 0.2136, -569.9},
        {0, 1, 0, 0, -0.1851, 48.9},
        {0, 0, 0, 2, -0.1143, -3.1},
        {2, 0, -2, 0, 0.0588, 246.2},
        {2, -1, -1, 0, 0.0571, -152.1},
        {2, 0, 1, 0, 0.0533, -170.7},
        {2, -1, 0, 0, 0.0458, -204.6},
        {0, 1, -1, 0, -0.0409, -129.6},
        {1, 0, 0, 0, -0.0347, 108.7},
        {0, 1, 1, 0, -0.0304, 104.8}
    };

    /** Likewise, with a sine in latitude (°). */
    private static final double[][] LATITUDE_TERMS = {
        {0, 0, 0, 1, 5.1281},
        {0, 0, 1, 1, 0.2806},
        {0, 0, 1, -1, 0.2777},
        {2, 0, 0, -1, 0.1732},
        {2, 0, -1, 1, 0.0554},
        {2, 0, -1, -1, 0.0463},
        {2, 0, 0, 1, 0.0326}
    };

    /** Evaluates the series, in the ecliptic of the date. UTC stands in for UT1, which costs 0.004° at most. */
    public static SunAndMoon at(long gpsNs) {
        double days = (gpsNs + TT_AHEAD_OF_GPS_NS - J2000_NS) / (double) GpsTime.DAY_NS;
        double utcDays = (GpsTime.toUtc(gpsNs) - J2000_NS) / (double) GpsTime.DAY_NS;
        double siderealRad = toRadians(280.46061837 + 360.98564736629 * utcDays);
        double obliquityRad = toRadians(23.43929 - 3.563e-7 * days);
        double sunAnomalyRad = toRadians(357.52911 + 0.98560028 * days);
        return new SunAndMoon(
                equatorial(sunEclipticM(days, sunAnomalyRad), obliquityRad).turnedAboutZ(-siderealRad),
                equatorial(moonEclipticM(days, sunAnomalyRad), obliquityRad).turnedAboutZ(-siderealRad),
                new Vector3(1, 0, 0).turnedAboutZ(-siderealRad));
    }

    private static Vector3 sunEclipticM(double days, double anomalyRad) {
        double longitudeDeg = 280.46646 + 0.98564736 * days + 1.9146 * sin(anomalyRad) + 0.0200 * sin(2 * anomalyRad);
        double distanceAu = 1.00014 - 0.01671 * cos(anomalyRad) - 0.00014 * cos(2 * anomalyRad);
        return new Vector3(distanceAu * ASTRONOMICAL_UNIT_M, 0, 0).turnedAboutZ(toRadians(longitudeDeg));
    }

    private static Vector3 moonEclipticM(double days, double sunAnomalyRad) {
        double[] argumentsRad = {
            toRadians(297.85019 + 12.19074911 * days),
            sunAnomalyRad,
            toRadians(134.96340 + 13.06499295 * days),
            toRadians(93.27210 + 13.22935024 * days)
        };
        double longitudeDeg = 218.31645 + 13.17639647 * days;
        double distanceKm = MOON_DISTANCE_KM;
        for (double[] term : LONGITUDE_TERMS) {
            longitudeDeg += term[4] * sin(angleRad(term, argumentsRad));
            distanceKm += term[5] * cos(angleRad(term, argumentsRad));
        }
        double latitudeRad = 0;
        for (double[] term : LATITUDE_TERMS) {
            latitudeRad += toRadians(term[4]) * sin(angleRad(term, argumentsRad));
        }
        return new Vector3(cos(latitudeRad), 0, sin(latitudeRad))
                .times(1000 * distanceKm)
                .turnedAboutZ(toRadians(longitudeDeg));
    }

    private static double angleRad(double[] term, double[] argumentsRad) {
        double sum = 0;
        for (int i = 0; i < argumentsRad.length; i++) {
            sum += term[i] * argumentsRad[i];
        }
        return sum;
    }

    private static Vector3 equatorial(Vector3 ecliptic, double obliquityRad) {
        double c = cos(obliquityRad);
        double s = sin(obliquityRad);
        return new Vector3(ecliptic.x(), c * ecliptic.y() - s * ecliptic.z(), s * ecliptic.y() + c * ecliptic.z());
    }
}
