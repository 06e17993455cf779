package io.fleetfix.positioning.estimation.integrity;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.sky.EpochResiduals;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.result.Mode;

/**
 * How the carrier filter takes over from the code filter as it becomes the better one, so that the position never jumps.
 * Live and smoothed positions follow the same rule.
 */
public enum Handover {
    /** A local provider or integers make the carrier filter's sigmas as honest as the code filter's. */
    AT_PAR,
    /** With precise orbits, Klobuchar's model is the code filter's largest error, and the carrier filter is free of it. */
    EARLY,
    /** A float solution's sigmas are too small until it has converged. */
    LATE;

    public static Handover of(EpochResiduals ranges, boolean integers) {
        if (integers || ranges.provider().isLocal()) {
            return AT_PAR;
        }
        return ranges.mode() == Mode.PPP && !ranges.ionosphere().isMapped() ? EARLY : LATE;
    }

    /** The carrier filter's share of the position. */
    public double share(Matrix3 carrierNedM2, Matrix3 codeNedM2) {
        double ratio = carrierNedM2.trace() / codeNedM2.trace();
        double share =
                this == AT_PAR ? max(0, min(1, 2 - ratio)) : 1 / (1 + square(ratio * (this == EARLY ? 1.125 : 4.5)));
        return share < 0.05 ? 0 : share;
    }
}
