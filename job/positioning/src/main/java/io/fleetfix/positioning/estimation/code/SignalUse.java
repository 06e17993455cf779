package io.fleetfix.positioning.estimation.code;

import io.fleetfix.positioning.estimation.code.model.ErrorModel;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.gnss.geo.Vector3;

/**
 * What became of one signal in an update.
 *
 * @param residualM the code less its model at the new position and clock; it still holds the signal's own errors
 * @param sigmaM the size that the error model expects of that residual
 * @param rateWeight the Doppler's weight; NaN if there was none
 * @param stepWeight the weight of the change of phase; NaN if there was none
 * @param pullNed how far the position moves for each metre that this code is too long for good
 * @param redundancy the share of such an error that shows in the residual
 * @param rate the Doppler's, in m/s
 * @param phaseChange that of the change of phase, in metres
 */
public record SignalUse(
        SignalResiduals range,
        ErrorModel.CodeError error,
        double residualM,
        double sigmaM,
        double codeWeight,
        double rateWeight,
        double stepWeight,
        Vector3 pullNed,
        double redundancy,
        Residual rate,
        Residual phaseChange) {

    /** A measurement less its model at the new state, with the receiver's clock left in. Both are NaN if there was none. */
    public record Residual(double value, double sigma) {}

    /** A code with less than this share of its information does not count as used. */
    private static final double USED_WEIGHT = 0.05;

    public boolean used() {
        return codeWeight >= USED_WEIGHT;
    }
}
