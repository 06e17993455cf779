package io.fleetfix.positioning.estimation.sky;

import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.regional.RegionalAtmosphere;
import io.fleetfix.positioning.result.Mode;
import org.jspecify.annotations.Nullable;

/** One way to model ranges at one epoch: a base, SSR, final products or the broadcast message. All corrected signals of an epoch come from one provider. */
public interface Provider {

    Mode mode();

    String source();

    /** The model of one signal without the atmosphere, or null if this provider cannot correct it. */
    @Nullable
    Modelled model(Sightline sight, Observation observation);

    /** The same corrections at the level of centimetres; null if they do not serve for carrier phase. */
    @Nullable
    CarrierModel carrier(CarrierModel.Site site);

    /** What a regional service says of the atmosphere here; null for any other provider. */
    default @Nullable RegionalAtmosphere atmosphere() {
        return null;
    }

    /** Whether it corrects the atmosphere at this place. */
    default boolean isLocal() {
        return mode() == Mode.DGNSS || atmosphere() != null;
    }

    /** Whether the provider corrects this satellite, but for an ephemeris that is not at hand. */
    default boolean lacksEphemeris(Satellite satellite) {
        return false;
    }

    /** A range, and the standard deviation of the slowly varying error that is left in it. */
    record Modelled(double rangeM, double sigmaM) {}
}
