package io.fleetfix.positioning.estimation.rtk;

import io.fleetfix.positioning.estimation.kalman.CompactGaussian;
import org.jspecify.annotations.Nullable;

/**
 * All that RTK carries from one epoch to the next.
 *
 * @param station the base that the floats belong to
 * @param baseGpsNs the tag of the base's epoch that was used
 * @param heldCycles for each of the floats, its integer; NaN if it has none
 * @param misfits for each, the mean square of its recent changes against the other phases', in their sigmas
 */
public record RtkState(
        long gpsNs,
        long station,
        long baseGpsNs,
        CompactGaussian floats,
        double[] heldCycles,
        float[] misfits,
        IonosphereLevel ionosphere,
        NoiseLevel noise,
        @Nullable CarriedFix lastFix) {
    static final RtkState NEW = new RtkState(
            0, 0, 0, CompactGaussian.NONE, new double[0], new float[0], IonosphereLevel.NEW, NoiseLevel.NEW, null);
}
