package io.fleetfix.simulation;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.model.NiellMapping;
import io.fleetfix.positioning.gnss.model.SolidTide;
import io.fleetfix.positioning.gnss.model.WindUp;
import java.util.ArrayList;
import java.util.List;

/**
 * Where an antenna truly is at one epoch, and a {@link Pass#MOMENT_NS moment} before and after.
 *
 * @param clockM how far its receiver's clock is ahead
 * @param sinMask satellites below this sine of the elevation are hidden
 */
record Antenna(
        LocalFrame here, Vector3 beforeEcefM, Vector3 afterEcefM, double clockM, double driftMPerS, double sinMask) {

    /** The true atmosphere is a little thicker than the model and the corrections say. */
    static final double EXTRA_ZENITH_DELAY_M = 0.04;

    private static final double IONOSPHERE_FACTOR = 1.1;

    /** The true slant delay on L1. */
    static double ionosphereM(Heavens heavens, LocalFrame place, Vector3 sightEcef, long gpsNs) {
        return IONOSPHERE_FACTOR * heavens.ionosphere().delayM(place, sightEcef, gpsNs);
    }

    /** The solid Earth's tide lifts the antenna off its true position, which by convention has no tide in it. */
    List<SimulatedReceiver.Arrival> arrivals(long gpsNs, Heavens heavens) {
        Vector3 tideM = SolidTide.displacementEcefM(here.originEcefM(), heavens.bodies());
        Troposphere.Zenith zenith = Troposphere.zenith(here.place(), gpsNs);
        NiellMapping mapping = new NiellMapping(here.place(), gpsNs);
        List<SimulatedReceiver.Arrival> arrivals =
                new ArrayList<>(heavens.passes().size());
        for (Pass pass : heavens.passes()) {
            Vector3 sightEcef =
                    pass.now().positionEcefM().minus(here.originEcefM()).unit();
            double sinElevation = -here.down().dot(sightEcef);
            if (sinElevation >= sinMask) {
                double troposphereM = zenith.hydrostaticM() * mapping.hydrostatic(sinElevation)
                        + (zenith.wetM() + EXTRA_ZENITH_DELAY_M) * mapping.wet(sinElevation);
                double changeM = pass.after().rangeM(afterEcefM) - pass.before().rangeM(beforeEcefM);
                arrivals.add(new SimulatedReceiver.Arrival(
                        pass,
                        pass.now().rangeM(here.originEcefM().plus(tideM)) + clockM + troposphereM,
                        changeM / GpsTime.seconds(2 * Pass.MOMENT_NS) + driftMPerS,
                        ionosphereM(heavens, here, sightEcef, gpsNs),
                        sinElevation,
                        WindUp.cycles(pass.attitude(), here, sightEcef)));
            }
        }
        return arrivals;
    }
}
