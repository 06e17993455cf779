package io.fleetfix.simulation;

import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
import io.fleetfix.positioning.gnss.model.SunAndMoon;
import java.util.List;

/** What all antennas in the town have above them at one instant. */
record Heavens(List<Pass> passes, VtecHarmonics ionosphere, SunAndMoon bodies) {}
