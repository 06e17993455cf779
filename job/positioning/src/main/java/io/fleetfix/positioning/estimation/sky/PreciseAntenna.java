package io.fleetfix.positioning.estimation.sky;

import io.fleetfix.positioning.gnss.correction.ProductConventions.ClockReference;
import io.fleetfix.positioning.gnss.correction.SatelliteAntenna;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * Where a satellite's signals leave it, under the conventions of the products in use.
 *
 * @param calibration null if there is none; the antenna is then {@code nadirM} below the centre of mass
 * @param perBand each band has its own offset. Otherwise all have that of the clock's ionosphere-free combination
 */
record PreciseAntenna(@Nullable SatelliteAntenna calibration, double nadirM, ClockReference clock, boolean perBand) {

    /** From the centre of mass, in the body's axes. */
    Vector3 offsetM(double frequencyHz) {
        if (calibration == null) {
            return new Vector3(0, 0, nadirM);
        }
        if (perBand) {
            return calibration.at(frequencyHz).offsetM();
        }
        Vector3 firstM = calibration.at(clock.firstHz()).offsetM();
        Vector3 secondM = calibration.at(clock.secondHz()).offsetM();
        return firstM.times(clock.ionosphereFree(1, 0)).plus(secondM.times(clock.ionosphereFree(0, 1)));
    }

    double variationM(double frequencyHz, double offNadirRad) {
        return calibration == null ? 0 : calibration.at(frequencyHz).variationM(offNadirRad);
    }
}
