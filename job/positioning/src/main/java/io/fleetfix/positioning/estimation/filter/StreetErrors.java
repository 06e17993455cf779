package io.fleetfix.positioning.estimation.filter;

import static java.lang.Math.max;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.log;

import io.fleetfix.positioning.estimation.ranging.SignalResiduals;
import io.fleetfix.positioning.estimation.sky.SignalPolicy;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.result.Mode;
import java.util.Arrays;

/**
 * The default error model. Noise and multipath grow as a signal weakens, because reflections are weak. The sizes are
 * those of a clear signal overhead; docs/method.md says how they were chosen.
 */
final class StreetErrors implements ErrorModel {
    private static final double NEPERS_PER_DB = log(10) / 10;
    private static final double CLEAR_DB_HZ = 45;

    /** A signal stronger than a clear one gains no more than this. */
    private static final double MAX_GAIN_DB = 3;

    private static final double WHITE_M = 0.17;
    private static final double MULTIPATH_M = 0.27;
    private static final double RATE_M_PER_S = 0.06;
    private static final double STEP_M = 0.004;

    /** Satellite clocks and the ionosphere drift against their models. */
    private static final double STEP_DRIFT_M_PER_S = 0.003;

    /** A reflection spoils the Doppler faster than the signal's power falls. */
    private static final double RATE_EXPONENT = 4.0 / 3;

    /** The share of noise and multipath that grows as 1 / sin(elevation). */
    private static final double ELEVATION_SHARE = 0.35;

    /** GLONASS's chips are twice as long as the others'. */
    private static final double GLONASS_FACTOR = 2;

    /** The share of the ionosphere model's error that a plane does not describe. */
    private static final double IONOSPHERE_SHARE = 0.25;

    /** Each receiver distorts each satellite's code in its own way. A base cancels most of that. */
    private static final double RECEIVER_BIAS_M = 0.8;

    private static final double DIFFERENTIAL_BIAS_M = 0.15;

    /** A reflected range is only ever too long. This is how much that counts where multipath is all of the error. */
    private static final double REFLECTION_SKEW = 0.5;

    private static final Weakness WEAKNESS = new Weakness(1);
    private static final Weakness RATE_WEAKNESS = new Weakness(RATE_EXPONENT);

    @Override
    public SignalPolicy policy() {
        return new SignalPolicy(10, 20, false, 2);
    }

    /** The clocks' common part is all but free at each epoch: not every receiver's code follows its Doppler. */
    @Override
    public Dynamics dynamics() {
        return new Dynamics(2, 0.03, 0.3, 100, 1e-4, 3e-4);
    }

    @Override
    public CodeError code(SignalResiduals range, Mode mode) {
        double growth = weakness(range) * (1 - ELEVATION_SHARE + ELEVATION_SHARE / range.sinElevation());
        if (range.satellite().constellation() == Constellation.GLONASS) {
            growth *= square(GLONASS_FACTOR);
        }
        double multipathM2 = square(MULTIPATH_M) * growth;
        double lastingM2 = square(range.correctionSigmaM())
                + square(IONOSPHERE_SHARE * range.ionosphereFactor() * range.ionosphereSigmaM())
                + square(mode == Mode.DGNSS && range.corrected() ? DIFFERENTIAL_BIAS_M : RECEIVER_BIAS_M);
        return new CodeError(
                square(WHITE_M) * growth,
                multipathM2,
                lastingM2,
                1 + REFLECTION_SKEW * multipathM2 / (multipathM2 + lastingM2));
    }

    @Override
    public double rateVariance(SignalResiduals range) {
        return square(RATE_M_PER_S) * RATE_WEAKNESS.at(cn0DbHz(range));
    }

    @Override
    public double stepVariance(SignalResiduals range, double elapsedS) {
        return square(STEP_M) * weakness(range) + square(STEP_DRIFT_M_PER_S * elapsedS);
    }

    /** The ratio of a clear signal's power to this one's. */
    private static double weakness(SignalResiduals range) {
        return WEAKNESS.at(cn0DbHz(range));
    }

    /** Where a receiver gives no strength, a patch antenna's under an open sky stands in. */
    private static double cn0DbHz(SignalResiduals range) {
        double given = range.observation().cn0DbHz();
        return Double.isNaN(given) ? 42 + 8 * range.sinElevation() : given;
    }

    private static double square(double value) {
        return value * value;
    }

    /** A power of the weakness. Receivers give strengths in whole or quarter decibels, so those are tabulated. */
    private static final class Weakness {
        private static final int PER_DB = 4;
        private final double exponent;
        private final double[] table = new double[64 * PER_DB];

        Weakness(double exponent) {
            this.exponent = exponent;
            Arrays.setAll(table, i -> compute(i / (double) PER_DB));
        }

        double at(double cn0DbHz) {
            int i = (int) (cn0DbHz * PER_DB);
            return i == cn0DbHz * PER_DB && i >= 0 && i < table.length ? table[i] : compute(cn0DbHz);
        }

        private double compute(double cn0DbHz) {
            return exp(exponent * max(CLEAR_DB_HZ - cn0DbHz, -MAX_GAIN_DB) * NEPERS_PER_DB);
        }
    }
}
