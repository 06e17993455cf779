package io.fleetfix.positioning.estimation.filter;

import static java.lang.Math.max;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.List;

/** Carries the states from one epoch to the next, and starts those that are new. */
final class Prediction {
    private static final double START_POSITION_M = 300;
    private static final double START_SPEED_M_PER_S = 30;
    private static final double START_ACCELERATION_M_PER_S2 = 2;

    /** Crystals are off by a few parts in a million. */
    private static final double START_DRIFT_M_PER_S = 1000;

    /** The antenna sways about the path that the motion model knows. */
    static final double SWAY_M2 = 1e-6;

    private static final double IONOSPHERE_S = 3600;
    /** The error of the ionosphere's gradient, over 1000 km, as a share of its vertical error. */
    private static final double GRADIENT_SHARE = 0.35;

    private static final double NEW_PROVIDER_M = 3;

    /** A code's own error renews itself in this time at rest, or over this distance. */
    private static final double MULTIPATH_S = 40;

    private static final double MULTIPATH_M = 10;

    private Prediction() {}

    static Vector3 stepNedM(FilterState state, double dt) {
        return state.vector(States.VELOCITY)
                .times(dt)
                .plus(state.vector(States.ACCELERATION).times(dt * dt / 2));
    }

    static void start(Gaussian x) {
        for (int axis = 0; axis < 3; axis++) {
            addVariance(x, States.POSITION + axis, START_POSITION_M * START_POSITION_M);
            addVariance(x, States.VELOCITY + axis, START_SPEED_M_PER_S * START_SPEED_M_PER_S);
            addVariance(x, States.ACCELERATION + axis, START_ACCELERATION_M_PER_S2 * START_ACCELERATION_M_PER_S2);
            addVariance(x, States.STEP + axis, 1);
        }
        addVariance(x, States.DRIFT, START_DRIFT_M_PER_S * START_DRIFT_M_PER_S);
    }

    /**
     * Constant acceleration under white jerk (dissertation, appendix B.1).
     *
     * @param offsetNedM where the predicted position lies from the linearisation point
     */
    static void move(Gaussian x, ErrorModel.Dynamics dynamics, double dt, Vector3 offsetNedM) {
        double[] offsetM = {offsetNedM.x(), offsetNedM.y(), offsetNedM.z()};
        double dt2 = dt * dt;
        for (int axis = 0; axis < 3; axis++) {
            int p = States.POSITION + axis;
            int v = States.VELOCITY + axis;
            int a = States.ACCELERATION + axis;
            int step = States.STEP + axis;
            double q = dt * (axis < 2 ? dynamics.horizontalJerkM2PerS5() : dynamics.verticalJerkM2PerS5());
            x.accumulate(step, v, dt);
            x.accumulate(step, a, dt2 / 2);
            x.accumulate(v, a, dt);
            addVariance(x, step, q * dt2 * dt2 / 20 + SWAY_M2);
            addVariance(x, v, q * dt2 / 3);
            addVariance(x, a, q);
            x.addCovariance(step, v, q * dt2 * dt / 8);
            x.addCovariance(step, a, q * dt2 / 6);
            x.addCovariance(v, a, q * dt / 2);
            x.accumulate(p, step, 1);
            addVariance(x, p, dynamics.creepM2PerS() * dt);
            // The step is counted from the last estimate to the linearisation point, so it shares the offset.
            x.mean[p] = offsetM[axis];
            x.mean[step] = offsetM[axis];
        }
    }

    /**
     * Another kind of corrections has other lasting errors, so the position must be free to move at once. Between two
     * providers of one kind this is not done, and the position glides.
     */
    static void loosen(Gaussian x) {
        for (int axis = 0; axis < 3; axis++) {
            addVariance(x, States.POSITION + axis, NEW_PROVIDER_M * NEW_PROVIDER_M);
        }
    }

    /** All running clocks follow one drift, which is a random walk (dissertation, appendix B.2). */
    static void tick(Gaussian x, ErrorModel.Dynamics dynamics, double dt) {
        double q = dynamics.driftM2PerS3() * dt;
        int[] clocks = runningClocks(x);
        for (int clock : clocks) {
            x.accumulate(clock, States.DRIFT, dt);
        }
        for (int clock : clocks) {
            x.addCovariance(clock, States.DRIFT, q * dt / 2);
            addVariance(x, clock, dynamics.offsetM2PerS() * dt);
        }
        addToAll(x, clocks, q * dt * dt / 3 + dynamics.clockM2PerS() * dt);
        addVariance(x, States.DRIFT, q);
    }

    /** The clocks that have been started. */
    static int[] runningClocks(Gaussian x) {
        int[] clocks = new int[x.keys.length];
        int count = 0;
        for (int i = States.FIXED; i < x.keys.length; i++) {
            if (States.isClock(x.keys[i]) && x.covariance(i, i) > 0) {
                clocks[count++] = i;
            }
        }
        return Arrays.copyOf(clocks, count);
    }

    /** Adds one noise that these states share. */
    static void addToAll(Gaussian x, int[] states, double variance) {
        for (int i = 0; i < states.length; i++) {
            for (int j = 0; j <= i; j++) {
                x.addCovariance(states[i], states[j], variance);
            }
        }
    }

    /** The ionosphere's states are first-order Gauss-Markov processes, as large as the model in use is uncertain. */
    static void fadeIonosphere(Gaussian x, List<Code> codes, double dt) {
        int first = x.indexOf(States.IONOSPHERE);
        if (first < 0) {
            return;
        }
        double sigmaM = 0;
        for (Code code : codes) {
            sigmaM = max(sigmaM, code.range().ionosphereSigmaM());
        }
        double kept = x.covariance(first, first) == 0 ? 0 : exp(-dt / IONOSPHERE_S);
        for (int k = 0; k < States.IONOSPHERE_COUNT; k++) {
            double steadyM = ionosphereSigmaM(k, sigmaM);
            x.accumulate(first + k, first + k, kept - 1);
            addVariance(x, first + k, (1 - kept * kept) * steadyM * steadyM);
        }
    }

    /** Each code's multipath is a first-order Gauss-Markov process too (Aghapour and others, section II). */
    static void fadeMultipath(Gaussian x, List<Code> codes, double correlation) {
        for (Code code : codes) {
            if (code.multipathStateM2() > 0) {
                int state = x.indexOf(States.multipath(code.range()));
                double kept = x.covariance(state, state) == 0 ? 0 : correlation;
                x.accumulate(state, state, kept - 1);
                addVariance(x, state, (1 - kept * kept) * code.multipathStateM2());
            }
        }
    }

    /** The steady size of the ionosphere's k-th state. */
    static double ionosphereSigmaM(int k, double verticalSigmaM) {
        return k == 0 ? verticalSigmaM : GRADIENT_SHARE * verticalSigmaM;
    }

    /** The correlation of a code's own error across this time. Reflections change as the vehicle moves. */
    static double errorKept(Gaussian x, double dt) {
        return exp(-dt * (1 / MULTIPATH_S + x.vector(States.VELOCITY).norm() / MULTIPATH_M));
    }

    static void addVariance(Gaussian x, int state, double variance) {
        x.addCovariance(state, state, variance);
    }
}
