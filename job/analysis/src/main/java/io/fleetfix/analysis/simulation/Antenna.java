package io.fleetfix.analysis.simulation;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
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
    private static final double EXTRA_ZENITH_DELAY_M = 0.04;

    private static final double IONOSPHERE_FACTOR = 1.1;

    List<SimulatedReceiver.Arrival> arrivals(long gpsNs, List<Pass> passes, VtecHarmonics ionosphere) {
        double zenithM = Troposphere.zenithDelayM(here.place(), gpsNs) + EXTRA_ZENITH_DELAY_M;
        List<SimulatedReceiver.Arrival> arrivals = new ArrayList<>(passes.size());
        for (Pass pass : passes) {
            Vector3 sightEcef =
                    pass.now().positionEcefM().minus(here.originEcefM()).unit();
            double sinElevation = -here.down().dot(sightEcef);
            if (sinElevation >= sinMask) {
                double changeM = pass.after().rangeM(afterEcefM) - pass.before().rangeM(beforeEcefM);
                arrivals.add(new SimulatedReceiver.Arrival(
                        pass,
                        pass.now().rangeM(here.originEcefM()) + clockM + zenithM * Troposphere.slant(sinElevation),
                        changeM / GpsTime.seconds(2 * Pass.MOMENT_NS) + driftMPerS,
                        IONOSPHERE_FACTOR * ionosphere.delayM(here, sightEcef, gpsNs),
                        sinElevation));
            }
        }
        return arrivals;
    }
}
