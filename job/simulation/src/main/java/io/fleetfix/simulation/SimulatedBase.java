package io.fleetfix.simulation;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;

/** A base station on a mast, which never slips. It measures on the whole seconds of its own clock, as RTCM's time tags require. */
final class SimulatedBase {
    private final SimulatedReceiver receiver;
    private final LocalFrame here;
    private final long startGpsNs;
    private final double startClockM;
    private final double driftMPerS;

    SimulatedBase(Vector3 antennaEcefM, long startGpsNs, long seed) {
        here = LocalFrame.at(antennaEcefM);
        this.startGpsNs = startGpsNs;
        RandomGenerator random = new SplittableRandom(seed);
        startClockM = 30_000 * random.nextGaussian();
        driftMPerS = random.nextGaussian();
        receiver = new SimulatedReceiver(SimulatedReceiver.Site.MAST, random, seed);
        receiver.slip(0);
    }

    /** Call in order. */
    BaseEpoch observe(long tagGpsNs, LongFunction<Heavens> heavens) {
        double clockM = startClockM + driftMPerS * GpsTime.seconds(tagGpsNs - startGpsNs);
        long gpsNs = tagGpsNs - GpsTime.nanos(clockM / SPEED_OF_LIGHT_M_PER_S);
        Antenna antenna = new Antenna(here, here.originEcefM(), here.originEcefM(), clockM, driftMPerS, -1);
        return new BaseEpoch(
                here.originEcefM(),
                new Epoch(tagGpsNs, receiver.measure(tagGpsNs, antenna.arrivals(gpsNs, heavens.apply(gpsNs)))),
                0,
                "",
                true,
                false);
    }
}
