package io.fleetfix.positioning.estimation.base;

import static java.lang.Math.abs;
import static java.lang.Math.min;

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

    /** A clock wanders from a twentieth of L1's cycle. Those of Galileo and of GPS since block IIF stay near half of that. */
    private static final double WANDERS_M = 0.01;

    private static final double STEADY_M = WANDERS_M / 2;

    /**
     * A service leaves each satellite about 2 cm. With fewer steady phases than this, wrong integers at a place some
     * decimetres off can fit as well as the right ones.
     */
    private static final int LEAST_STEADY = 8;

    /** Many receivers fix on nothing below 15°. */
    private static final double SIN_USUAL_MASK = 0.26;

    private final Map<Satellite, Track> tracks = new HashMap<>();

    /**
     * @param wandering the satellites whose phases are best left out. If few are steady, the best of the others stay
     * @param fixable whether enough are steady for a safe fix
     */
    record Verdict(Set<Satellite> wandering, boolean fixable) {}

    private static final class Track {
        private final Satellite satellite;
        private long clockGpsNs;
        private long orbitGpsNs;
        private double clockM;
        private double meanRateMPerS;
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
            // Not a mean square, in which one step of the service would condemn a good clock for minutes.
            meanRateMPerS += (abs(rateMPerS) - meanRateMPerS) / steps;
            wanders = LAG_S * meanRateMPerS > (wanders ? STEADY_M : WANDERS_M);
        }
    }

    /** Takes in the newest clocks of the satellites in use. */
    Verdict next(CorrectionSource source, List<CarrierRange> ranges, long gpsNs) {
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
        List<Track> best = IntStream.range(0, used.size())
                .filter(i -> ranges.get(i).sinElevation() > SIN_USUAL_MASK)
                .mapToObj(used::get)
                .sorted(Comparator.comparingDouble(track -> track.meanRateMPerS))
                .limit(LEAST_STEADY)
                .toList();
        best.forEach(track -> wandering.remove(track.satellite));
        return new Verdict(wandering, best.size() == LEAST_STEADY);
    }
}
