package io.fleetfix.positioning.testing;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.PreciseClock;
import io.fleetfix.positioning.gnss.correction.PreciseOrbit;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.KeplerElements;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStore;
import java.util.List;
import java.util.stream.IntStream;

/** One satellite over one place, with final products that agree with its broadcast orbit and clock. */
public final class OneSatellite {
    public static final long GPS_NS = GpsTime.ofWeek(2400, 7200);

    private static final long SPACING_NS = 300 * NS_PER_S;

    public final Satellite satellite;
    public final LocalFrame frame;
    public final Sightline sight;

    private final CorrectionStore store = new CorrectionStore(Settings.DEFAULT);
    private long sequence;

    /** It stands high and to one side, and has a group delay of 3 m. */
    public OneSatellite(String name) {
        satellite = Satellite.parse(name);
        KeplerEphemeris ephemeris = new KeplerEphemeris(
                satellite,
                GPS_NS,
                1,
                true,
                false,
                new KeplerElements(5153.7, 0, 0.7, 0, 1, 0, 0.96, 0, 0, 0, 0, 0, 0, 0, 0),
                new ClockPolynomial(GPS_NS, 0, 0, 0),
                1e-8,
                1e-8);
        Geodetic below = Geodetic.of(ephemeris.at(GPS_NS).positionEcefM());
        frame = LocalFrame.at(new Geodetic(below.latRad() - 0.3, below.lonRad() + 0.4, 100).ecefM());
        sight = Sightline.of(new OrbitCache(), ephemeris, GPS_NS, 2.1e7, frame.originEcefM());
        long firstGpsNs = GPS_NS - 5 * SPACING_NS;
        double[] positionsM = IntStream.range(0, 3 * PreciseOrbit.SAMPLES)
                .mapToDouble(i -> ephemeris
                        .at(firstGpsNs + i / 3 * SPACING_NS)
                        .positionEcefM()
                        .component(i % 3))
                .toArray();
        send(
                "final",
                new PreciseOrbit(
                        satellite, GPS_NS - SPACING_NS, GPS_NS + SPACING_NS, firstGpsNs, SPACING_NS, positionsM),
                new PreciseClock(satellite, GPS_NS - 15 * NS_PER_S, 0),
                new PreciseClock(satellite, GPS_NS + 15 * NS_PER_S, 0));
    }

    public void send(String source, Correction... corrections) {
        send(source, 60, corrections);
    }

    public void send(String source, int agoS, Correction... corrections) {
        store.add(new Block(sequence++, source, GpsTime.toUnixMs(GPS_NS) - 1000L * agoS, List.of(corrections)));
    }

    public CorrectionView view() {
        return store.viewAt(GpsTime.toUnixMs(GPS_NS));
    }

    public Observation signal(String name) {
        return new Observation(satellite, name, 2.1e7, 1e8, 0, 45, 100, false);
    }
}
