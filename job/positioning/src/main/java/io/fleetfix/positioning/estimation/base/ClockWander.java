package io.fleetfix.positioning.estimation.base;

import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.sky.CarrierRange;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds the satellites whose clocks wander faster than a service can follow. Its corrections lag the clocks, so the
 * rate at which they change shows their error. That is a decimetre for some old GPS satellites, and the accuracy that
 * the services state does not show it.
 */
final class ClockWander {
    /** By the phases of receivers at known places, CLAS lags by 18 s and SPARTN by 14 s. */
    private static final double LAG_S = 16;

    /** So many clocks are two minutes'. */
    private static final int MEMORY = 24;

    /** A clock wanders from an eighth of L1's cycle, and until it is below half of that. */
    private static final double WANDERS_M = 0.024;

    private static final double STEADY_M = WANDERS_M / 2;

    /** A receiver needs about this many phases for a fix, so the best of them stay whatever their clocks. */
    private static final int LEAST_STEADY = 7;

    /** Many receivers fix on nothing below 15°. */
    private static final double SIN_USUAL_MASK = 0.26;

    private final Map<Satellite, Track> tracks = new HashMap<>();

    private static final class Track {
        private final Satellite satellite;
        private long clockGpsNs;
        private long orbitGpsNs;
        private double clockM;
        private double rateM2PerS2;
        private int steps;
        private boolean wanders;

        Track(Satellite satellite) {
            this.satellite = satellite;
        }

        /** NaN unless a new clock goes with the same orbit as the last: with a new orbit, a clock steps. */
        double rateMPerS(SsrClock clock, SsrOrbit orbit) {
            double rateMPerS = clock.gpsNs() > clockGpsNs && orbit.gpsNs() == orbitGpsNs
                    ? (clock.c0M() - clockM) / GpsTime.seconds(clock.gpsNs() - clockGpsNs)
                    : Double.NaN;
            clockGpsNs = clock.gpsNs();
            orbitGpsNs = orbit.gpsNs();
            clockM = clock.c0M();
            return rateMPerS;
        }

        void add(double rateMPerS) {
            steps = min(MEMORY, steps + 1);
            rateM2PerS2 += (rateMPerS * rateMPerS - rateM2PerS2) / steps;
            wanders = LAG_S * sqrt(rateM2PerS2) > (wanders ? STEADY_M : WANDERS_M);
        }
    }

    /** Takes in the newest clocks of the satellites in use, and returns those that wander. */
    Set<Satellite> next(CorrectionSource source, List<CarrierRange> ranges, long gpsNs) {
        List<Satellite> satellites =
                ranges.stream().map(CarrierRange::satellite).toList();
        tracks.keySet().retainAll(satellites);
        List<Track> used = satellites.stream()
                .map(satellite -> tracks.computeIfAbsent(satellite, Track::new))
                .toList();
        double[] ratesMPerS = new double[used.size()];
        for (int i = 0; i < ratesMPerS.length; i++) {
            SsrClock clock = source.latest(SsrClock.class, satellites.get(i).index(), gpsNs);
            SsrOrbit orbit = source.latest(SsrOrbit.class, satellites.get(i).index(), gpsNs);
            ratesMPerS[i] =
                    clock == null || orbit == null ? Double.NaN : used.get(i).rateMPerS(clock, orbit);
        }
        // What all clocks share is the service's own time scale.
        double sharedMPerS = Median.ofKnown(ratesMPerS.clone());
        for (int i = 0; i < ratesMPerS.length; i++) {
            if (!Double.isNaN(ratesMPerS[i])) {
                used.get(i).add(ratesMPerS[i] - sharedMPerS);
            }
        }
        Set<Satellite> wandering = new HashSet<>();
        used.stream().filter(track -> track.wanders).forEach(track -> wandering.add(track.satellite));
        IntStream.range(0, used.size())
                .filter(i -> ranges.get(i).sinElevation() > SIN_USUAL_MASK)
                .mapToObj(used::get)
                .sorted(Comparator.comparingDouble(track -> track.rateM2PerS2))
                .limit(LEAST_STEADY)
                .forEach(track -> wandering.remove(track.satellite));
        return wandering;
    }
}
