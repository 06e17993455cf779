package io.fleetfix.positioning.estimation.code.model;

import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.result.Mode;

/**
 * A code measurement with its errors.
 *
 * @param seesIonosphere whether the ionosphere model's error is in it, and is estimated
 * @param multipathStateM2 the steady variance of its own multipath state, which is then not in the error; 0 for none
 */
public record Code(SignalResiduals range, ErrorModel.CodeError error, boolean seesIonosphere, double multipathStateM2) {
    public static Code of(SignalResiduals range, Mode mode, ErrorModel errors, boolean multipathState) {
        ErrorModel.CodeError error = errors.code(range, mode);
        boolean ionosphere = error.correlatedM2() > 0 && range.ionosphereSigmaM() > 0;
        if (!multipathState) {
            return new Code(range, error, ionosphere, 0);
        }
        // The published model has only white noise, of which half is then taken for multipath.
        double stateM2 = error.multipathM2() > 0 ? error.multipathM2() : error.whiteM2() / 2;
        ErrorModel.CodeError rest = new ErrorModel.CodeError(
                error.whiteM2() + error.multipathM2() - stateM2, 0, error.lastingM2(), error.skew());
        return new Code(range, rest, ionosphere, stateM2);
    }
}
