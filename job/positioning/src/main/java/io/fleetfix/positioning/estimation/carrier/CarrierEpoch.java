package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.estimation.kalman.PackedGaussian;
import io.fleetfix.positioning.estimation.sky.CarrierModel;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one look at the phases works from.
 *
 * @param last null in the filter's first epoch
 * @param frame at the code filter's position, which the states are counted from
 * @param framed whether the provider's frame is known
 * @param tracks in the order of their satellites
 * @param phases those of all tracks
 */
record CarrierEpoch(
        CarrierInput input,
        @Nullable CarrierState last,
        LocalFrame frame,
        CarrierModel.Terms terms,
        boolean framed,
        Tuning tuning,
        List<SatelliteTrack> tracks,
        List<Phase> phases) {

    /** Since the last update. */
    double stepS() {
        return last == null ? 0 : last.sinceUpdateS();
    }

    PackedGaussian stored() {
        return last == null ? PackedGaussian.NONE : last.update().states();
    }

    NoiseLevel noise() {
        return last == null ? NoiseLevel.NEW : last.update().noise();
    }

    double codeFactor() {
        return noise().codeFactor(isLocal(), tuning.learning());
    }

    boolean isLocal() {
        return terms.local();
    }

    boolean isNewProvider() {
        return last != null && last.update().terms().datum() != terms.datum();
    }

    /** Whether what was learnt of the wet delay is void. Global providers all leave the whole of it to the vehicle. */
    boolean isNewTroposphere() {
        return last != null
                && isNewProvider()
                && (isLocal() || last.update().terms().local());
    }
}
