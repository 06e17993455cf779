package io.fleetfix.positioning.estimation.code.model;

import static java.lang.Math.max;
import static java.lang.StrictMath.exp;
import static java.lang.StrictMath.log;

import io.fleetfix.positioning.estimation.sky.Provider;
import io.fleetfix.positioning.estimation.sky.SignalPolicy;
import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.result.Mode;
import java.util.Arrays;

/**
 * The default error model. Noise and multipath grow as a signal weakens, because reflections are weak. The sizes
 * are in {@link Tuning}.
 */
public final class StreetErrors implements ErrorModel {
    private static final double NEPERS_PER_DB = log(10) / 10;
    private static final double CLEAR_DB_HZ = 45;

    /** A signal stronger than a clear one gains no more than this. */
    private static final double MAX_GAIN_DB = 3;

    /** GLONASS's chips are twice as long as the others'. */
    private static final double GLONASS_FACTOR = 2;

    private static final Weakness WEAKNESS = new Weakness(1);

    private final Tuning tuning;
    private final Tuning.SignalNoise noise;
    private final Weakness dopplerWeakness;

    public StreetErrors(Tuning tuning) {
        this.tuning = tuning;
        noise = tuning.signals();
        dopplerWeakness = new Weakness(noise.dopplerExponent());
    }

    @Override
    public SignalPolicy policy() {
        return new SignalPolicy(10, MASK_DB_HZ, false, 2);
    }

    @Override
    public Tuning.Dynamics dynamics() {
        return tuning.dynamics();
    }

    @Override
    public double floorM(Provider provider) {
        return provider.isLocal()
                ? tuning.floors().differentialM()
                : tuning.floors().globalM();
    }

    @Override
    public CodeError code(SignalResiduals range, Mode mode) {
        double growth = weakness(range) * (1 - noise.elevationShare() + noise.elevationShare() / range.sinElevation());
        if (range.satellite().constellation() == Constellation.GLONASS) {
            growth *= square(GLONASS_FACTOR);
        }
        double multipathM2 = square(tuning.multipath().sigmaM()) * growth;
        double lastingM2 = square(range.correctionSigmaM())
                + square(tuning.biases().ionosphereShare() * range.ionosphereFactor() * range.ionosphereSigmaM())
                + square(
                        range.ionosphereSigmaM() == 0
                                ? tuning.biases().differentialM()
                                : tuning.biases().receiverM());
        return new CodeError(
                square(noise.codeM()) * growth,
                multipathM2,
                lastingM2,
                1 + tuning.multipath().skew() * multipathM2 / (multipathM2 + lastingM2));
    }

    @Override
    public double dopplerVariance(SignalResiduals range) {
        return square(noise.dopplerMPerS()) * dopplerWeakness.at(cn0DbHz(range));
    }

    @Override
    public double phaseChangeVariance(SignalResiduals range, double elapsedS) {
        return square(noise.phaseChangeM()) * weakness(range) + square(noise.phaseDriftMPerS() * elapsedS);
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
