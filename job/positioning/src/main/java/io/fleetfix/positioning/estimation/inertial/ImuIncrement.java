package io.fleetfix.positioning.estimation.inertial;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;

/** Integrals over time of the force, the rate, and their squares. */
public record ImuIncrement(
        double seconds, Vector3 forceMPerS, Vector3 turnRad, double forceM2PerS3, double rateRad2PerS) {
    static final ImuIncrement NONE = new ImuIncrement(0, Vector3.ZERO, Vector3.ZERO, 0, 0);

    /** An idling engine shakes the sensor less than this, and any road more. */
    private static final double QUIET_M_PER_S2 = 0.1;

    ImuIncrement plus(ImuIncrement more) {
        return new ImuIncrement(
                seconds + more.seconds,
                forceMPerS.plus(more.forceMPerS),
                turnRad.plus(more.turnRad),
                forceM2PerS3 + more.forceM2PerS3,
                rateRad2PerS + more.rateRad2PerS);
    }

    ImuIncrement turned(Matrix3 rotation) {
        return new ImuIncrement(
                seconds, rotation.times(forceMPerS), rotation.times(turnRad), forceM2PerS3, rateRad2PerS);
    }

    Vector3 meanForceMPerS2() {
        return forceMPerS.times(1 / seconds);
    }

    public Vector3 meanRateRadPerS() {
        return turnRad.times(1 / seconds);
    }

    public boolean isQuiet() {
        return forceM2PerS3 / seconds - meanForceMPerS2().dot(meanForceMPerS2()) < QUIET_M_PER_S2 * QUIET_M_PER_S2;
    }
}
