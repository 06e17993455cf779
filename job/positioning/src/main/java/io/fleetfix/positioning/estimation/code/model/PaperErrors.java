package io.fleetfix.positioning.estimation.code.model;

import io.fleetfix.positioning.estimation.sky.Provider;
import io.fleetfix.positioning.estimation.sky.SignalPolicy;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.result.Mode;

/** The settings that the authors of DiagRAPS published. All errors are white. */
public final class PaperErrors implements ErrorModel {
    private static final double RECEIVER_M2 = 0.9 * 0.9;
    private static final double SSR_M2 = 0.1 * 0.1;

    /** 6.15 TECU on L1. */
    private static final double IONOSPHERE_M = 6.15 * 0.162372;

    private static final double DGNSS_MULTIPATH_M = 1.2;

    @Override
    public SignalPolicy policy() {
        return new SignalPolicy(10, MASK_DB_HZ, true, 1);
    }

    /** The papers give the clocks no noise of their own. The trace here keeps their covariance invertible. */
    @Override
    public Tuning.Dynamics dynamics() {
        return new Tuning.Dynamics(4 * 4, 1, 5 * 5, 0, 1e-6, 0);
    }

    @Override
    public CodeError code(SignalResiduals range, Mode mode) {
        double sigmaM =
                mode == Mode.DGNSS ? DGNSS_MULTIPATH_M / range.sinElevation() : IONOSPHERE_M * range.ionosphereFactor();
        return new CodeError(RECEIVER_M2 + (mode == Mode.DGNSS ? RECEIVER_M2 : SSR_M2) + sigmaM * sigmaM, 0, 0, 1);
    }

    @Override
    public double dopplerVariance(SignalResiduals range) {
        return 2;
    }

    @Override
    public double phaseChangeVariance(SignalResiduals range, double elapsedS) {
        return Double.NaN;
    }

    @Override
    public double floorM(Provider provider) {
        return 0;
    }
}
