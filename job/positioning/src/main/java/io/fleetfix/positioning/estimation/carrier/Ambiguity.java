package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * A float ambiguity that may be fixed. Within a group, any two differ by a whole number of cycles.
 *
 * @param state its index in the filter. With the offset, it is in metres
 * @param noiseM2 the phase's errors that last, such as multipath
 * @param risk how suspect the phase is, by all that is known without its integer; about 1 for a sound one
 * @param heldCycles its integer in the last update, up to a constant for the group; NaN if it had none
 */
record Ambiguity(
        int state,
        double offsetM,
        Satellite satellite,
        int group,
        double wavelengthM,
        Vector3 sightNed,
        double noiseM2,
        double risk,
        double heldCycles) {

    /** The same for a satellite's signals whose wavelengths are alike to the centimetre, through all of their arcs. */
    int key() {
        return satellite.index() << 5 | (int) (100 * wavelengthM);
    }

    double cycles(Gaussian x) {
        return (x.mean(state) + offsetM) / wavelengthM;
    }

    /** The double difference in cycles, but for the offsets. */
    Row against(Ambiguity pivot) {
        return new Row(new int[] {state, pivot.state}, new double[] {1 / wavelengthM, -1 / pivot.wavelengthM});
    }
}
