package io.fleetfix.positioning.estimation.code.model;

import io.fleetfix.positioning.estimation.sky.SignalResiduals;

/** What code, Doppler and phase rows share: a vector seen along the line of sight, plus a clock term. */
final class LineOfSight {
    private static final double WEAK_DB_HZ = 35;

    private LineOfSight() {}

    /** Writes the first four derivatives. Moving towards the satellite shortens the range. */
    static void derivatives(SignalResiduals range, double[] values) {
        values[0] = -range.sightNed().x();
        values[1] = -range.sightNed().y();
        values[2] = -range.sightNed().z();
        values[3] = 1;
    }

    static boolean isWeak(SignalResiduals range) {
        return range.observation().cn0DbHz() < WEAK_DB_HZ;
    }
}
