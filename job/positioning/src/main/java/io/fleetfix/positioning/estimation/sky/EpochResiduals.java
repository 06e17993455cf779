package io.fleetfix.positioning.estimation.sky;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Mode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One epoch, modelled at one point.
 *
 * @param source the name of the corrections in use; empty for none
 * @param unmatched satellites whose corrections refer to an ephemeris that is not at hand
 * @param station the chosen base station; null unless the mode is DGNSS
 * @param outOfRange the nearest base station, if even that is too far away to serve
 */
public record EpochResiduals(
        LocalFrame frame,
        Mode mode,
        String source,
        List<SignalResiduals> ranges,
        List<Excluded> excluded,
        List<Satellite> unmatched,
        CorrectionView.@Nullable Base station,
        CorrectionView.@Nullable Base outOfRange) {

    /** The chosen base's corrections, with its phases; null unless the mode is DGNSS. */
    public @Nullable CorrectionSource base() {
        return station == null ? null : station.source();
    }

    /**
     * Where the chosen base's own measurements put it, from its stated position, while they contradict that; else zero.
     * A position from this base is off by the opposite.
     */
    public Vector3 baseMisplacedNedM() {
        return station == null ? Vector3.ZERO : station.lines().misplacedNedM();
    }
}
