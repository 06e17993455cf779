package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.gnss.Satellite;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is remembered of one satellite beside its states.
 *
 * @param idleS how long before the last update it was last measured
 * @param ephemerisGpsNs the time of the broadcast ephemeris that the arcs' corrections are counted from
 * @param ionosphereSigmaM the steady sigma that its slant delay's variance stands for, under a local provider
 * @param ionosphereGpsNs the time of a regional service's delay
 * @param noiseFactor the variance that its phases have shown, over that of the vehicle's other satellites
 * @param twoCodes whether it has a state for the difference of its codes' errors
 */
public record SatelliteArcs(
        Satellite satellite,
        float idleS,
        float windUpCycles,
        long ephemerisGpsNs,
        float ionosphereSigmaM,
        long ionosphereGpsNs,
        IonosphereTrend trend,
        float noiseFactor,
        boolean twoCodes,
        List<Arc> arcs) {

    @Nullable
    Arc on(int band) {
        for (Arc arc : arcs) {
            if (arc.band() == band) {
                return arc;
            }
        }
        return null;
    }
}
