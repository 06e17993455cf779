package io.fleetfix.positioning.join.timeline;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.result.AlertKind;
import java.util.List;

/** An alert of a vehicle that has been raised and not yet cleared. */
public record OpenAlert(AlertKind kind, List<Satellite> satellites, long raisedGpsNs) {}
