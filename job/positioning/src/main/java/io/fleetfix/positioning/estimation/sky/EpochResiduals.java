package io.fleetfix.positioning.estimation.sky;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.regional.RegionalAtmosphere;
import io.fleetfix.positioning.result.Mode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One epoch, modelled at one point.
 *
 * @param ionosphere the best model of it, which a base's corrections do without
 * @param unmatched satellites whose corrections refer to an ephemeris that is not at hand
 * @param station the chosen base station; null unless the mode is DGNSS
 * @param outOfRange the nearest base station, if even that is too far away to serve
 */
public record EpochResiduals(
        LocalFrame frame,
        Provider provider,
        Ionosphere ionosphere,
        List<SignalResiduals> ranges,
        List<Excluded> excluded,
        List<Satellite> unmatched,
        CorrectionView.@Nullable Base station,
        CorrectionView.@Nullable Base outOfRange) {

    /** The network or area of a regional service. */
    public int area() {
        RegionalAtmosphere atmosphere = provider.atmosphere();
        return atmosphere == null ? RegionalAtmosphere.NO_AREA : atmosphere.area();
    }

    public Mode mode() {
        return provider.mode();
    }

    /** The name of the corrections in use; empty for none. */
    public String source() {
        return provider.source();
    }

    /**
     * Where the chosen base's own measurements put it, from its stated position, while they contradict that; else zero.
     * A position from this base is off by the opposite.
     */
    public Vector3 baseMisplacedNedM() {
        return station == null ? Vector3.ZERO : station.lines().misplacedNedM();
    }
}
