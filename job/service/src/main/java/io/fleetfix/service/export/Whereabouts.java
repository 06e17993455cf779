package io.fleetfix.service.export;

import static java.lang.Math.rint;

import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Where some vehicles were, to a kilometre, and which sources they used. */
final class Whereabouts implements Results {
    private static final double CELL_M = 1000;

    private final Set<Vector3> placesEcefM = new HashSet<>();
    private final Set<String> sources = new HashSet<>();
    private final Map<String, Boolean> placed = new HashMap<>();
    private boolean unplacedBacklog;

    /** False if a vehicle never had a position, or a backlog lacks one. Any base might then be the one that it needs. */
    boolean areKnown() {
        return !placed.isEmpty() && !placed.containsValue(false) && !unplacedBacklog;
    }

    Set<Vector3> placesEcefM() {
        return placesEcefM;
    }

    Set<String> sources() {
        return sources;
    }

    @Override
    public void solution(Solution solution) {
        sources.add(solution.source());
        placed.merge(solution.vehicle(), solution.hasPosition(), Boolean::logicalOr);
        unplacedBacklog |= solution.late() && !solution.hasPosition();
        if (solution.hasPosition()) {
            Vector3 cells = Geodetic.ofDegrees(solution.latDeg(), solution.lonDeg(), solution.heightM())
                    .ecefM()
                    .times(1 / CELL_M);
            placesEcefM.add(new Vector3(rint(cells.x()), rint(cells.y()), rint(cells.z())).times(CELL_M));
        }
    }

    @Override
    public void alert(Alert alert) {}

    @Override
    public void reject(String key, String reason) {}
}
