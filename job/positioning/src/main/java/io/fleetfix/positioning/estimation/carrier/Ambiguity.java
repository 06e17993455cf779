package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * A float ambiguity that may be fixed. Within a group, the difference of any two is a whole number of wavelengths.
 *
 * @param state its index in the filter; it is in metres
 * @param noiseM2 the phase's errors that last, such as multipath. The float ambiguity has soaked them up
 * @param risk how suspect the phase is, by all that is known without its integer; about 1 for a sound one
 * @param heldCycles its integer in the last epoch, up to a constant for the group; NaN if it had none
 */
public record Ambiguity(
        int state,
        Satellite satellite,
        int group,
        double wavelengthM,
        Vector3 sightNed,
        double noiseM2,
        double risk,
        double heldCycles) {}
