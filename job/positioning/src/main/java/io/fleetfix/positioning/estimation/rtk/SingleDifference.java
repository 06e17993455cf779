package io.fleetfix.positioning.estimation.rtk;

import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * One signal's phase at the rover less that at the base, each less its modelled range.
 *
 * @param key of its ambiguity. It changes with either receiver's tracking code and half-cycle flag
 * @param group within which double differences are whole cycles; {@link #NO_GROUP} if they are not
 * @param ionosphereScale its delay for a metre on L1
 * @param noiseM2 both receivers' noise and multipath
 * @param locked whether both receivers claim to have kept their count since the last epoch
 * @param codeSigmas how far its satellite's code is from the code solution
 */
record SingleDifference(
        Observation rover,
        int key,
        int group,
        Vector3 sightNed,
        double wavelengthM,
        double ionosphereScale,
        double phaseM,
        double noiseM2,
        boolean locked,
        double codeSigmas) {
    static final int NO_GROUP = -1;

    Satellite satellite() {
        return rover.satellite();
    }

    double sinElevation() {
        return -sightNed.z();
    }
}
