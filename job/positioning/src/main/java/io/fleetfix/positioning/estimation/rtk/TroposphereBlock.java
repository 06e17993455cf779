package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.abs;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;

/** How much more the zenith delay differs between rover and base than the climate model says. */
record TroposphereBlock(double baselineM, double riseM, double elapsedS) implements StateBlock {
    /** The key is also the state's index. */
    static final int ZENITH = 3;

    private static final double CORRELATION_S = 7200;
    private static final double LEAST_M = 0.001;
    private static final double PER_BASELINE = 4e-7;

    /** The model's water vapour can be wrong by half, and most of it is in the lowest 2 km. */
    private static final double PER_RISE = 4e-5;

    @Override
    public void declare(StateLayout layout) {
        layout.need(ZENITH, 1);
    }

    @Override
    public void predict(Gaussian x) {
        double sigmaM = LEAST_M + PER_BASELINE * baselineM + PER_RISE * abs(riseM);
        x.decay(ZENITH, exp(-elapsedS / CORRELATION_S), sigmaM * sigmaM);
    }
}
