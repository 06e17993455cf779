package io.fleetfix.positioning.estimation.filter;

import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.ranging.EpochResiduals;
import io.fleetfix.positioning.estimation.ranging.SignalResiduals;

/**
 * A code measurement with its error model and the states that it touches.
 *
 * @param multipathStateM2 the steady variance of its own multipath state, which is then not in the error; 0 for none
 */
record Code(
        SignalResiduals range,
        ErrorModel.CodeError error,
        int clockKey,
        boolean seesIonosphere,
        double multipathStateM2) {

    static final int MOST_COLUMNS = 8;

    private static final double EARTH_RADIUS_MM = 6.371;
    private static final double SHELL_RADIUS_MM = 6.721;

    static Code of(SignalResiduals range, EpochResiduals epoch, ErrorModel errors, boolean multipathState) {
        ErrorModel.CodeError error = errors.code(range, epoch.mode());
        boolean ionosphere = error.correlatedM2() > 0 && range.ionosphereSigmaM() > 0;
        if (!multipathState) {
            return new Code(range, error, States.clock(range, epoch), ionosphere, 0);
        }
        // The published model has only white noise, of which half is then taken for multipath.
        double stateM2 = error.multipathM2() > 0 ? error.multipathM2() : error.whiteM2() / 2;
        ErrorModel.CodeError rest = new ErrorModel.CodeError(
                error.whiteM2() + error.multipathM2() - stateM2, 0, error.lastingM2(), error.skew());
        return new Code(range, rest, States.clock(range, epoch), ionosphere, stateM2);
    }

    /** The derivatives by a vector that is measured along the line of sight, and by a clock term. */
    static void alongSight(SignalResiduals range, double[] values) {
        values[0] = -range.sightNed().x();
        values[1] = -range.sightNed().y();
        values[2] = -range.sightNed().z();
        values[3] = 1;
    }

    /** The derivatives by the position, the clock and the ionosphere's three states. */
    void derivatives(double[] values) {
        alongSight(range, values);
        // The distance to the pierce point, in megametres, says how far the gradient has to be followed.
        double rise = EARTH_RADIUS_MM * range.sinElevation();
        double reach = sqrt(rise * rise + SHELL_RADIUS_MM * SHELL_RADIUS_MM - EARTH_RADIUS_MM * EARTH_RADIUS_MM) - rise;
        values[4] = range.ionosphereFactor();
        values[5] = values[4] * reach * range.sightNed().x();
        values[6] = values[4] * reach * range.sightNed().y();
    }
}
