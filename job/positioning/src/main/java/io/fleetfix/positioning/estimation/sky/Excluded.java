package io.fleetfix.positioning.estimation.sky;

import io.fleetfix.positioning.gnss.Observation;

/** A signal that was left out, and why. */
public record Excluded(Observation observation, Exclusion reason) {}
