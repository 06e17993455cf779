package io.fleetfix.positioning.gnss.orbit;

import io.fleetfix.positioning.gnss.geo.Vector3;

/** A satellite at one instant, in the Earth-fixed frame of that instant. The clock is in metres. */
public record OrbitState(Vector3 positionM, Vector3 velocityMPerS, double clockM, double clockRateMPerS) {}
