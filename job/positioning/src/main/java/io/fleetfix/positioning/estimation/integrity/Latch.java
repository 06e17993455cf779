package io.fleetfix.positioning.estimation.integrity;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.result.AlertKind;
import java.util.List;

/**
 * A condition that is raised, or on its way to it.
 *
 * @param topic tells apart conditions of one kind: a satellite's index, a constellation's id, or 0
 * @param changingSinceGpsNs since when the evidence has been for the other state; 0 if it is not
 * @param satellites those named when it was raised
 */
public record Latch(AlertKind kind, int topic, boolean raised, long changingSinceGpsNs, List<Satellite> satellites) {}
