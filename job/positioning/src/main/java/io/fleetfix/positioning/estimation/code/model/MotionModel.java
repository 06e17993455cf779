package io.fleetfix.positioning.estimation.code.model;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.gnss.geo.Vector3;

/** How a vehicle gets from the last epoch to this one. */
public interface MotionModel {
    /** Where it is expected. The ranges are linearised there. */
    Vector3 positionEcefM();

    /** Moves the states of {@link MotionBlock}, and adds the process noise. */
    void move(Gaussian x);
}
