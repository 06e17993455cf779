package io.fleetfix.positioning.gnss.atmosphere;

import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static io.fleetfix.positioning.gnss.Trig.atan2;
import static io.fleetfix.positioning.gnss.Trig.cos;
import static java.lang.Math.PI;
import static java.lang.Math.abs;
import static java.lang.Math.floor;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.stream.DoubleStream;

/** The ionosphere coefficients that GPS broadcasts, four of each, in seconds and semicircles. */
public record Klobuchar(long gpsNs, double[] alpha, double[] beta) implements Correction {

    /** For when none were received: a daytime peak of 3 m above the night's 1.5 m, as in a quiet solar year. */
    public static final Klobuchar TYPICAL =
            new Klobuchar(1, new double[] {1.1e-8, 0, -6e-8, 0}, new double[] {9e4, 0, -2e5, 0});

    public Klobuchar {
        Require.time(gpsNs);
        Require.that(alpha.length == 4 && beta.length == 4, "the Klobuchar model has four alphas and four betas");
        Require.within(1e-4, "a Klobuchar alpha", alpha);
        Require.within(1e8, "a Klobuchar beta", beta);
    }

    @Override
    public long validUntilGpsNs() {
        return gpsNs + WEEK_NS;
    }

    @Override
    public boolean isPooled() {
        return true;
    }

    /** The slant delay on L1 (IS-GPS-200, figure 20-4). Angles inside are in semicircles. */
    public double delayM(Geodetic place, Vector3 sightNed, long atGpsNs) {
        double level = max(1e-9, sqrt(sightNed.x() * sightNed.x() + sightNed.y() * sightNed.y()));
        double elevation = max(0, atan2(-sightNed.z(), level) / PI);
        double arc = 0.0137 / (elevation + 0.11) - 0.022;
        double lat = max(-0.416, min(0.416, place.latRad() / PI + arc * sightNed.x() / level));
        double lon = place.lonRad() / PI + arc * sightNed.y() / level / cos(lat * PI);
        double magneticLat = lat + 0.064 * cos((lon - 1.617) * PI);
        double localS = 43_200 * lon + GpsTime.secondsOfDay(atGpsNs);
        localS -= 86_400 * floor(localS / 86_400);

        double x = 2 * PI * (localS - 50_400) / max(72_000, cubic(beta, magneticLat));
        double dayS = abs(x) < 1.57 ? max(0, cubic(alpha, magneticLat)) * (1 - x * x / 2 + x * x * x * x / 24) : 0;
        double low = 0.53 - elevation;
        return SPEED_OF_LIGHT_M_PER_S * (1 + 16 * low * low * low) * (5e-9 + dayS);
    }

    /** The most that the daytime peaks of two sets differ by overhead, between the polar circles. */
    public double peakGapM(Klobuchar other) {
        return SPEED_OF_LIGHT_M_PER_S
                * DoubleStream.of(-0.35, -0.15, 0, 0.15, 0.35)
                        .map(lat -> abs(max(0, cubic(alpha, lat)) - max(0, cubic(other.alpha, lat))))
                        .max()
                        .orElseThrow();
    }

    private static double cubic(double[] c, double x) {
        return c[0] + x * (c[1] + x * (c[2] + x * c[3]));
    }
}
