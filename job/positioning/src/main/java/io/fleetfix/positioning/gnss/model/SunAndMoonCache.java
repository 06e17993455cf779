package io.fleetfix.positioning.gnss.model;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * Interpolates the Sun and the Moon between whole minutes, so that all vehicles share the series. A node depends on
 * its time alone: what is cached never changes a result. Not thread-safe.
 */
public final class SunAndMoonCache {
    private static final long NODE_NS = 60 * GpsTime.NS_PER_S;

    /** Enough for live epochs and two hours of backlog. */
    private static final int WAYS = 128;

    private final @Nullable Node[] nodes = new Node[WAYS];

    private record Node(long number, SunAndMoon bodies) {}

    public SunAndMoon at(long gpsNs) {
        long number = Math.floorDiv(gpsNs, NODE_NS);
        double share = (gpsNs - number * NODE_NS) / (double) NODE_NS;
        SunAndMoon before = node(number);
        SunAndMoon after = node(number + 1);
        return new SunAndMoon(
                between(before.sunEcefM(), after.sunEcefM(), share),
                between(before.moonEcefM(), after.moonEcefM(), share),
                between(before.equinoxEcef(), after.equinoxEcef(), share));
    }

    private SunAndMoon node(long number) {
        int way = Math.floorMod(number, WAYS);
        Node node = nodes[way];
        if (node == null || node.number() != number) {
            node = new Node(number, SunAndMoon.at(number * NODE_NS));
            nodes[way] = node;
        }
        return node.bodies();
    }

    private static Vector3 between(Vector3 from, Vector3 to, double share) {
        return from.plus(to.minus(from).times(share));
    }
}
