package io.fleetfix.positioning.estimation.code.model;

import static java.lang.Math.max;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;

/**
 * What the ionosphere model misses: a vertical delay on L1, then its change over 1000 km north and east. They are
 * first-order Gauss-Markov processes, as large as the model in use is uncertain.
 */
public record IonosphereBlock(List<Code> codes, double elapsedS) implements StateBlock {
    public static final int FIRST = StateLayout.family(2);
    public static final int COUNT = 3;

    private static final double MAX_IDLE_S = 30;
    private static final double CORRELATION_S = 3600;

    /** The error of the gradient, over 1000 km, as a share of the vertical error. */
    private static final double GRADIENT_SHARE = 0.35;

    /** The error that is expected of Klobuchar's model. */
    private static final double ORDINARY_M = 1.2;

    private static final double EARTH_RADIUS_MM = 6.371;
    private static final double SHELL_RADIUS_MM = 6.721;

    /** Writes a code's derivatives by the three states, from this place on. */
    public static void derivatives(SignalResiduals range, double[] values, int at) {
        // The distance to the pierce point, in megametres, says how far the gradient has to be followed.
        double rise = EARTH_RADIUS_MM * range.sinElevation();
        double reach = sqrt(rise * rise + SHELL_RADIUS_MM * SHELL_RADIUS_MM - EARTH_RADIUS_MM * EARTH_RADIUS_MM) - rise;
        values[at] = range.ionosphereFactor();
        values[at + 1] = values[at] * reach * range.sightNed().x();
        values[at + 2] = values[at] * reach * range.sightNed().y();
    }

    /** How far the delay and its gradients have been found beyond what an ordinary day brings; 0 on such a day. */
    public static double excessM(Gaussian x) {
        int first = x.indexOf(FIRST);
        Vector3 foundM = first < 0 ? Vector3.ZERO : x.vector(first);
        return sqrt(max(0, foundM.dot(foundM) - ORDINARY_M * ORDINARY_M));
    }

    @Override
    public void declare(StateLayout layout) {
        layout.keepIdle(FIRST, MAX_IDLE_S);
        for (Code code : codes) {
            if (code.seesIonosphere()) {
                layout.need(FIRST, COUNT);
                return;
            }
        }
    }

    @Override
    public void predict(Gaussian x) {
        int first = x.indexOf(FIRST);
        if (first < 0) {
            return;
        }
        double sigmaM = 0;
        for (Code code : codes) {
            sigmaM = max(sigmaM, code.range().ionosphereSigmaM());
        }
        double correlation = exp(-elapsedS / CORRELATION_S);
        for (int k = 0; k < COUNT; k++) {
            double steadyM = k == 0 ? sigmaM : GRADIENT_SHARE * sigmaM;
            x.decay(first + k, correlation, steadyM * steadyM);
        }
    }
}
