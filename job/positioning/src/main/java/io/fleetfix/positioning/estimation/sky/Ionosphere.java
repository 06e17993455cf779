package io.fleetfix.positioning.estimation.sky;

import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.atmosphere.TecGrid;
import io.fleetfix.positioning.gnss.atmosphere.VtecCache;
import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/** The ionosphere at one epoch: a grid where it reaches, else spherical harmonics, else Klobuchar's model. */
public record Ionosphere(
        long gpsNs,
        @Nullable TecGrid grid,
        @Nullable TecGrid laterGrid,
        @Nullable VtecHarmonics harmonics,
        @Nullable VtecCache cache,
        Klobuchar klobuchar,
        boolean cancels) {

    private static final double MAP_SIGMA_M = 0.3;
    private static final double KLOBUCHAR_SIGMA_M = 1.2;

    /**
     * The delay along one line of sight.
     *
     * @param sigmaM the error of the model's vertical delay on L1
     */
    public record Delay(double l1M, double sigmaM) {}

    public static Ionosphere best(CorrectionView view, Klobuchar klobuchar, VtecCache cache, long gpsNs) {
        TecGrid grid = null;
        TecGrid later = null;
        VtecHarmonics harmonics = null;
        for (CorrectionSource source : view.sources()) {
            if (grid == null) {
                grid = source.latest(TecGrid.class, 0, gpsNs);
                later = source.next(TecGrid.class, 0, gpsNs, any -> true);
            }
            if (harmonics == null) {
                harmonics = source.latest(VtecHarmonics.class, 0, gpsNs);
            }
        }
        return new Ionosphere(gpsNs, grid, later, harmonics, cache, klobuchar, false);
    }

    /**
     * A fixed model for base and rover alike. Its error cancels, and it takes the foreseeable part of the change with
     * elevation out of the line fit (Rahman et al. 2019, equation 7).
     */
    public static Ionosphere differential(long gpsNs) {
        return new Ionosphere(gpsNs, null, null, null, null, Klobuchar.TYPICAL, true);
    }

    /** Whether there is more than Klobuchar's model. */
    public boolean isMapped() {
        return grid != null || harmonics != null;
    }

    public Delay delay(LocalFrame frame, Vector3 sightEcef) {
        double mappedM = grid == null ? Double.NaN : grid.delayM(laterGrid, frame, sightEcef, gpsNs);
        if (Double.isNaN(mappedM) && harmonics != null && cache != null) {
            mappedM = cache.delayM(harmonics, frame, sightEcef, gpsNs);
        }
        if (!Double.isNaN(mappedM)) {
            return new Delay(mappedM, MAP_SIGMA_M);
        }
        return new Delay(
                klobuchar.delayM(frame.place(), frame.toNed(sightEcef), gpsNs), cancels ? 0 : KLOBUCHAR_SIGMA_M);
    }

    /** The ratio of slant to vertical delay, for a shell at 350 km. */
    public static double slant(double sinElevation) {
        return 1 / sqrt(1 - 0.8986 * (1 - sinElevation * sinElevation));
    }
}
