package io.fleetfix.positioning.estimation.filter;

import io.fleetfix.positioning.estimation.ranging.SignalResiduals;
import io.fleetfix.positioning.estimation.sky.SignalPolicy;
import io.fleetfix.positioning.result.Mode;

/** How large each error is taken to be. */
interface ErrorModel {

    /**
     * The variances of a code's errors, by how long they last.
     *
     * @param skew how much more suspect a range is for being too long than too short
     */
    record CodeError(double whiteM2, double multipathM2, double lastingM2, double skew) {
        double correlatedM2() {
            return multipathM2 + lastingM2;
        }

        double totalM2() {
            return whiteM2 + correlatedM2();
        }
    }

    /**
     * Power spectral densities of the process noise.
     *
     * @param clockM2PerS what all clocks share beyond the drift
     * @param offsetM2PerS each clock's own
     * @param creepM2PerS how a track made of phase steps wanders, because clocks and atmosphere drift steadily
     */
    record Dynamics(
            double horizontalJerkM2PerS5,
            double verticalJerkM2PerS5,
            double driftM2PerS3,
            double clockM2PerS,
            double offsetM2PerS,
            double creepM2PerS) {}

    SignalPolicy policy();

    Dynamics dynamics();

    CodeError code(SignalResiduals range, Mode mode);

    double rateVariance(SignalResiduals range);

    /** The variance of the change of phase between two epochs; NaN if the phase is not used. */
    double stepVariance(SignalResiduals range, double elapsedS);
}
