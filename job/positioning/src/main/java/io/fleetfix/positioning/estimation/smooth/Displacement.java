package io.fleetfix.positioning.estimation.smooth;

import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * The smoothed way from one epoch to the next.
 *
 * @param sigmaNedM its error, which may be much the same in the next displacement
 */
public record Displacement(Vector3 ecefM, Vector3 sigmaNedM, double elapsedS) {

    Displacement reversed() {
        return new Displacement(ecefM.times(-1), sigmaNedM, elapsedS);
    }
}
