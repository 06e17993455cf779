package io.fleetfix.positioning.estimation.ppp;

import static java.lang.Math.max;
import static java.lang.StrictMath.pow;

import io.fleetfix.positioning.estimation.sky.PreciseRange;
import io.fleetfix.positioning.gnss.Constellation;

/** The sizes of the errors that PPP expects. Each is that of a clear signal overhead. */
final class PppNoise {
    private static final double PHASE_M = 0.0025;
    private static final double CODE_M = 0.25;
    private static final double CLEAR_DB_HZ = 42;

    /** A code's errors take this long to change, by the receiver's smoothing and the reflections off its own roof. */
    private static final double MOVING_CORRELATION_S = 15;

    /** The ground's reflections add this while the antenna moves by less than a metre or so. */
    private static final double STANDING_CORRELATION_S = 45;

    /** Each receiver distorts each satellite's code in its own way, for as long as it tracks it. */
    private static final double CODE_BIAS_M = 0.4;

    /** Galileo's codes are far less distorted, and even its broadcast group delays are this good. */
    private static final double GALILEO_CODE_BIAS_M = 0.12;

    /** The orbit's error, and the phase's multipath, drift into both ambiguities alike. */
    private static final double RANGE_WALK_M_PER_ROOT_S = 0.0002;

    /** That is for an orbit and a clock of this quality. Worse ones drift faster. */
    private static final double GOOD_ORBIT_M = 0.12;

    /** A satellite that turns in its own way winds up by half a cycle within ten minutes. */
    static final double MANOEUVRE_CYCLES_PER_ROOT_S = 0.02;

    /** The drift of a slant delay that no pair of phases follows: about a millimetre a second, for minutes. */
    static final double IONOSPHERE_WALK_M_PER_ROOT_S = 0.01;

    /** The error of the ionosphere's model that a plane does not describe. Maps miss it as Klobuchar's model does. */
    static final double IONOSPHERE_OWN_M = 1.5;

    /** What remains unknown when a provider's change is taken out of the ambiguities. */
    static final double CHANGE_OF_ISSUE_M = 0.02;

    private PppNoise() {}

    static double phaseM2(Link link) {
        return square(PHASE_M) * growth(link);
    }

    static double codeM2(Link link) {
        return square(CODE_M) * growth(link) * link.codeFactor;
    }

    /** How many of these codes it takes to bring as much knowledge as an independent one. */
    static double codeRepeats(Link link, double movedM) {
        double correlationS = MOVING_CORRELATION_S + STANDING_CORRELATION_S / (1 + movedM);
        return link.arc == null ? 1 : max(1, correlationS / link.elapsedS);
    }

    /** What noise alone leaves in the mean of a satellite's code residuals. */
    static double meanCodeM2(Arc arc) {
        return square(CODE_M) * arc.codeFactor() / (1 + arc.ageS() / MOVING_CORRELATION_S);
    }

    static double codeBiasM2(PreciseRange.Signal signal) {
        boolean galileo = signal.observation().satellite().constellation() == Constellation.GALILEO;
        return galileo && signal.delaySigmaM() < 1
                ? square(GALILEO_CODE_BIAS_M)
                : square(CODE_BIAS_M) + square(signal.delaySigmaM());
    }

    static double rangeWalkM2PerS(PreciseRange range) {
        return square(RANGE_WALK_M_PER_ROOT_S * max(1, range.orbitSigmaM() / GOOD_ORBIT_M))
                / square(range.sinElevation());
    }

    /** Noise and multipath grow towards the horizon, and as the signal weakens. */
    private static double growth(Link link) {
        double weakDb = CLEAR_DB_HZ - link.cn0DbHz;
        double byElevation = (1 + 1 / square(link.seen().sinElevation())) / 2;
        return weakDb > 0 ? max(byElevation, pow(10, weakDb / 10)) : byElevation;
    }

    static double square(double value) {
        return value * value;
    }
}
