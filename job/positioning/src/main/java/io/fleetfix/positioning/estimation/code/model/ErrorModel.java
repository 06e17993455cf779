package io.fleetfix.positioning.estimation.code.model;

import io.fleetfix.positioning.estimation.sky.Provider;
import io.fleetfix.positioning.estimation.sky.SignalPolicy;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.estimation.tuning.Tuning.Dynamics;
import io.fleetfix.positioning.result.Mode;

/** How large each error is taken to be. */
public interface ErrorModel {
    /** Weaker signals are not used. */
    int MASK_DB_HZ = 20;

    /**
     * The variances of a code's errors, by how long they last.
     *
     * @param skew how much more suspect a range is for being too long than too short
     */
    record CodeError(double whiteM2, double multipathM2, double lastingM2, double skew) {
        public double correlatedM2() {
            return multipathM2 + lastingM2;
        }

        public double totalM2() {
            return whiteM2 + correlatedM2();
        }
    }

    SignalPolicy policy();

    Dynamics dynamics();

    CodeError code(SignalResiduals range, Mode mode);

    double dopplerVariance(SignalResiduals range);

    /** The variance of the change of phase between two epochs; NaN if the phase is not used. */
    double phaseChangeVariance(SignalResiduals range, double elapsedS);

    /** The least sigma of each horizontal axis, for errors that no residual shows. */
    double floorM(Provider provider);
}
