package io.fleetfix.positioning.estimation.step;

import io.fleetfix.positioning.estimation.carrier.PhaseSelection;

/** How to use carrier phase. */
public record CarrierOptions(PhaseSelection selection) {}
