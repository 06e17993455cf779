package io.fleetfix.positioning.estimation.ranging;

import io.fleetfix.positioning.gnss.Observation;

/** A signal that was left out, and why. */
public record Excluded(Observation observation, Exclusion reason) {}
