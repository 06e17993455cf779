package io.fleetfix.positioning.estimation.ppp;

import io.fleetfix.positioning.gnss.Satellite;
import org.jspecify.annotations.Nullable;

/**
 * What is remembered of one satellite beside its states.
 *
 * @param ageS how long the satellite has had states
 * @param idleS how long it has gone without a measurement
 * @param ephemerisGpsNs the time of the broadcast ephemeris that the channels' corrections are counted from
 * @param distrust how many times faster than usual its range is taken to wander
 * @param phaseFactor the variance that its phases have shown, over the error model's
 * @param codeFactor likewise for its codes
 * @param codeResidualM the mean of what the code filter has left of its codes
 * @param upper its signal near 1.6 GHz, if it has one
 * @param lower its signal near 1.2 GHz, if it has one
 */
public record Arc(
        Satellite satellite,
        float ageS,
        float idleS,
        float windUpCycles,
        long ephemerisGpsNs,
        float distrust,
        float phaseFactor,
        float codeFactor,
        float codeResidualM,
        IonosphereTrend ionosphere,
        @Nullable Channel upper,
        @Nullable Channel lower) {

    /**
     * One signal.
     *
     * @param phaseIdleS how long its ambiguity has gone without a phase; negative if it has no ambiguity
     * @param halfCycle whether the last phase may have been off by half a cycle
     * @param issue the issue of the last phase's correction
     * @param correctionM that correction
     * @param heldCycles its integer in the last update, but for a constant of its band; NaN if it had none
     */
    public record Channel(
            String signal, float phaseIdleS, boolean halfCycle, int issue, float correctionM, double heldCycles) {
        static final float NO_AMBIGUITY = -1;

        /** Any idle time makes the next phase suspect. */
        Channel broken() {
            return new Channel(signal, Float.MIN_NORMAL, halfCycle, issue, correctionM, heldCycles);
        }

        boolean hasAmbiguity() {
            return phaseIdleS >= 0;
        }
    }

    Arc with(int side, Channel channel) {
        return new Arc(
                satellite,
                ageS,
                idleS,
                windUpCycles,
                ephemerisGpsNs,
                distrust,
                phaseFactor,
                codeFactor,
                codeResidualM,
                ionosphere,
                side == 0 ? channel : upper,
                side == 0 ? lower : channel);
    }

    @Nullable
    Channel channel(int side) {
        return side == 0 ? upper : lower;
    }
}
