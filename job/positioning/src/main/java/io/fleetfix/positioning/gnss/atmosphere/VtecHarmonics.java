package io.fleetfix.positioning.gnss.atmosphere;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.PI;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/** Vertical electron content as spherical harmonics on one or more shells (IGS SSR 1.00, section 4.5). */
public record VtecHarmonics(long gpsNs, List<Layer> layers) implements Correction {
    public static final int MAX_DEGREE = 16;

    private static final double EARTH_RADIUS_M = 6_370_000;
    private static final long VALID_NS = 1800 * NS_PER_S;

    public VtecHarmonics {
        Require.time(gpsNs);
        Require.that(!layers.isEmpty() && layers.size() <= 4, "a VTEC model has one to four layers");
        layers = List.copyOf(layers);
    }

    @Override
    public long validUntilGpsNs() {
        return gpsNs + VALID_NS;
    }

    @Override
    public int size() {
        return layers.stream().mapToInt(layer -> 2 * layer.cosineTecu().length).sum();
    }

    /** How far the model has turned with the Sun: its zero of longitude is where it is 14:00 local time. */
    static double turnRad(long gpsNs) {
        return (GpsTime.secondsOfDay(gpsNs) - 50_400) * PI / 43_200;
    }

    /** The slant delay on L1. {@link VtecCache} gives it faster. */
    public double delayM(LocalFrame frame, Vector3 sightEcef, long atGpsNs) {
        double slantTecu = 0;
        for (Layer layer : layers) {
            PiercePoint point = layer.piercePoint(frame, sightEcef);
            slantTecu += point.slant() * layer.verticalTecu(point.direction(), atGpsNs);
        }
        return slantTecu * PiercePoint.L1_M_PER_TECU;
    }

    /** One shell. The coefficient of degree n and order m is at {@code n * (order + 1) + m}. */
    public record Layer(double heightM, int degree, int order, double[] cosineTecu, double[] sineTecu) {
        private static final double[][] RISE = new double[MAX_DEGREE + 2][MAX_DEGREE + 1];

        static {
            for (int n = 1; n < RISE.length; n++) {
                for (int m = 0; m < n; m++) {
                    RISE[n][m] = sqrt((4.0 * n * n - 1) / (n * n - m * m));
                }
            }
        }

        public Layer {
            Require.that(heightM >= 1e4 && heightM <= 2.55e6, "the layer's height is out of range");
            int count = coefficients(degree, order);
            Require.that(
                    cosineTecu.length == count && sineTecu.length == count, "the coefficients do not match the degree");
            Require.within(1000, "a VTEC coefficient", cosineTecu);
            Require.within(1000, "a VTEC coefficient", sineTecu);
        }

        /** The length of each array of coefficients, if the degree and order are within the limit. */
        public static int coefficients(int degree, int order) {
            Require.that(order >= 0 && order <= degree && degree <= MAX_DEGREE, "the degree or order is out of range");
            return (degree + 1) * (order + 1);
        }

        public double verticalTecu(Vector3 direction, long atGpsNs) {
            return max(0, sumTecu(direction.turnedAboutZ(turnRad(atGpsNs))));
        }

        PiercePoint piercePoint(LocalFrame frame, Vector3 sightEcef) {
            return PiercePoint.of(frame, sightEcef, EARTH_RADIUS_M, heightM);
        }

        /** The sum over fully normalised Legendre functions. */
        double sumTecu(Vector3 sunFixed) {
            double sum = 0;
            // (x + iy)^m holds cos^m(latitude) with cos(mλ) and sin(mλ), so no further angles are needed.
            double real = 1;
            double imaginary = 0;
            double diagonal = 1;
            for (int m = 0; m <= order; m++) {
                double legendre = diagonal;
                double below = 0;
                for (int n = m; n <= degree; n++) {
                    int at = n * (order + 1) + m;
                    sum += legendre * (cosineTecu[at] * real + sineTecu[at] * imaginary);
                    double above = RISE[n + 1][m] * (sunFixed.z() * legendre - below);
                    below = legendre / RISE[n + 1][m];
                    legendre = above;
                }
                diagonal *= m == 0 ? sqrt(3) : sqrt((2 * m + 3.0) / (2 * m + 2));
                double turned = real * sunFixed.x() - imaginary * sunFixed.y();
                imaginary = real * sunFixed.y() + imaginary * sunFixed.x();
                real = turned;
            }
            return sum;
        }
    }
}
