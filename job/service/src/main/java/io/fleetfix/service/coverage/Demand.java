package io.fleetfix.service.coverage;

import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Vehicles that need a base at one place. Those that will only be there soon count as a fraction. */
public record Demand(Geodetic place, Vector3 groundEcefM, double vehicles) {
    /** Long enough to connect, to hear the station's position, and to try another base if the first is dead. */
    private static final double AHEAD_S = 60;

    private static final double AHEAD_WEIGHT = 0.1;

    /** Vehicles within such a cube have the same needs, and taking them as one keeps planning quick. */
    private static final double CUBE_M = 1500;

    /** Gathers a fleet's demands. */
    public static final class Census {
        private final Map<List<Long>, Demand> byCube = new LinkedHashMap<>();

        public void add(Vector3 ecefM, Vector3 velocityEcefMPerS) {
            add(ecefM, 1);
            add(ecefM.plus(velocityEcefMPerS.times(AHEAD_S)), AHEAD_WEIGHT);
        }

        public List<Demand> demands() {
            return List.copyOf(byCube.values());
        }

        private void add(Vector3 ecefM, double vehicles) {
            byCube.compute(
                    List.of(
                            Math.round(ecefM.x() / CUBE_M),
                            Math.round(ecefM.y() / CUBE_M),
                            Math.round(ecefM.z() / CUBE_M)),
                    (cube, before) -> {
                        Geodetic place = before == null ? Geodetic.of(ecefM) : before.place();
                        return before == null
                                ? new Demand(place, Site.ground(place), vehicles)
                                : new Demand(place, before.groundEcefM(), before.vehicles() + vehicles);
                    });
        }
    }
}
