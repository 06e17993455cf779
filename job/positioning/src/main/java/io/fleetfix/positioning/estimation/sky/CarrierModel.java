package io.fleetfix.positioning.estimation.sky;

import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.model.SunAndMoonCache;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One provider's model of codes and phases at the level of centimetres, for one epoch and place. */
public interface CarrierModel {

    /**
     * Where and when ranges are modelled.
     *
     * @param frame at the linearisation point
     * @param frameShiftEcefM leads from the provider's reference frame into that of the output
     */
    record Site(LocalFrame frame, long gpsNs, Vector3 frameShiftEcefM, SunAndMoonCache bodies, Tuning tuning) {}

    /**
     * What all ranges of a provider share.
     *
     * @param datum changes when the provider does, or its station or network. Every correction may then step
     * @param global whether its coordinates are known to be the satellites', as a base's are not
     * @param local whether it corrects the atmosphere at this place. Integers then come in seconds, and an ambiguity is cheap to lose
     * @param ionosphereS the time in which a slant delay's error renews itself
     * @param troposphereM the error of the zenith delay
     * @param troposphereS the time in which that renews itself
     * @param ageS of the corrections
     */
    record Terms(
            long datum,
            boolean global,
            boolean local,
            double ionosphereS,
            double troposphereM,
            double troposphereS,
            double ageS) {}

    Terms terms();

    /**
     * Null if the provider cannot correct the satellite. Signals that it cannot correct are left out.
     *
     * @param sight from the site
     * @param lastWindUpCycles the satellite's last wind-up, whose whole turns are kept
     */
    @Nullable
    CarrierRange range(Sightline sight, List<Observation> signals, double lastWindUpCycles);
}
