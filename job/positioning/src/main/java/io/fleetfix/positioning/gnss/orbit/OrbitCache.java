package io.fleetfix.positioning.gnss.orbit;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates ephemerides through cubic arcs on a fixed time grid, so that all vehicles share the costly part. An arc
 * depends on the ephemeris and the grid alone: what is cached never changes a result. Not thread-safe.
 */
public final class OrbitCache {
    /** Four samples this far apart fit the orbit to 0.1 mm between the first and the last. */
    private static final long SAMPLE_NS = 10 * NS_PER_S;

    private static final double SAMPLES_PER_S = 1 / GpsTime.seconds(SAMPLE_NS);
    private static final long ARC_NS = 3 * SAMPLE_NS;
    private static final int WAYS = 16;

    private final @Nullable Arc[] arcs = new Arc[Satellite.COUNT * WAYS];

    public OrbitState state(Ephemeris ephemeris, long gpsNs) {
        Arc arc = arc(ephemeris, gpsNs);
        return arc.at(arc.samples(gpsNs));
    }

    public double clockM(Ephemeris ephemeris, long gpsNs) {
        Arc arc = arc(ephemeris, gpsNs);
        return arc.value(3, arc.samples(gpsNs));
    }

    private Arc arc(Ephemeris ephemeris, long gpsNs) {
        long number = Math.floorDiv(gpsNs, ARC_NS);
        // Ephemerides of one satellite differ by whole minutes; 17 spreads those over the ways.
        long way = number + ephemeris.gpsNs() / (60 * NS_PER_S) % 17;
        int slot = ephemeris.slot() * WAYS + Math.floorMod(way, WAYS);
        Arc arc = arcs[slot];
        if (arc == null || arc.number != number || !Objects.equals(arc.ephemeris, ephemeris)) {
            arc = new Arc(ephemeris, number);
            arcs[slot] = arc;
        }
        return arc;
    }

    private static final class Arc {
        private final Ephemeris ephemeris;
        private final long number;

        /** For x, y, z and the clock: the coefficients of a cubic in units of the sample spacing. */
        private final double[][] cubics = new double[4][4];

        Arc(Ephemeris ephemeris, long number) {
            this.ephemeris = ephemeris;
            this.number = number;
            for (int k = 0; k < 4; k++) {
                Ephemeris.Sample sample = ephemeris.at(number * ARC_NS + k * SAMPLE_NS);
                cubics[0][k] = sample.positionEcefM().x();
                cubics[1][k] = sample.positionEcefM().y();
                cubics[2][k] = sample.positionEcefM().z();
                cubics[3][k] = sample.clockM();
            }
            for (double[] c : cubics) {
                // Newton's forward differences, multiplied out.
                double first = c[1] - c[0];
                double second = (c[2] - c[1]) - first;
                double third = (c[3] - c[2]) - (c[2] - c[1]) - second;
                c[1] = first - second / 2 + third / 3;
                c[2] = (second - third) / 2;
                c[3] = third / 6;
            }
        }

        double samples(long gpsNs) {
            return (gpsNs - number * ARC_NS) / (double) SAMPLE_NS;
        }

        OrbitState at(double u) {
            return new OrbitState(
                    new Vector3(value(0, u), value(1, u), value(2, u)),
                    new Vector3(rate(0, u), rate(1, u), rate(2, u)),
                    value(3, u),
                    rate(3, u));
        }

        private double value(int axis, double u) {
            double[] c = cubics[axis];
            return c[0] + u * (c[1] + u * (c[2] + u * c[3]));
        }

        private double rate(int axis, double u) {
            double[] c = cubics[axis];
            return (c[1] + u * (2 * c[2] + 3 * u * c[3])) * SAMPLES_PER_S;
        }
    }
}
