package io.fleetfix.positioning.estimation.sky;

import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/** A healthy satellite with an ephemeris, and its chosen signals, best first. */
public record Tracked(Sightline sight, List<Observation> signals) {

    Tracked from(Vector3 receiverEcefM) {
        return new Tracked(sight.from(receiverEcefM), signals);
    }
}
