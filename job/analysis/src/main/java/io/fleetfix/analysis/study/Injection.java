package io.fleetfix.analysis.study;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.join.run.Input;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;

/**
 * Errors that are added to the codes of some satellites. Every estimator gets the same ones for the same seed.
 *
 * @param holdS how long the satellites and their errors stay before others are drawn; 0 for one epoch
 */
record Injection(String scenario, int satellites, double sizeM, double holdS) {

    /** @param inUse by time, the satellites to choose from; a fault on any other would test nothing */
    List<Input> addedTo(List<Input> inputs, NavigableMap<Long, List<Satellite>> inUse, long seed) {
        return Drives.changingEpochs(inputs, new Faults(this, inUse, seed));
    }

    /** As in Aghapour and others: uniform within 4 m of the size, or from 0 to it if it is under 4 m. */
    private double draw(RandomGenerator random) {
        return sizeM < 4 ? random.nextDouble(sizeM) : random.nextDouble(sizeM - 4, sizeM + 4);
    }

    /** The errors in force as one run goes on. */
    private static final class Faults implements UnaryOperator<Epoch> {
        private final Injection plan;
        private final NavigableMap<Long, List<Satellite>> inUse;
        private final RandomGenerator random;
        private final Map<Satellite, Double> errorsM = new HashMap<>();
        private long drawnGpsNs;

        Faults(Injection plan, NavigableMap<Long, List<Satellite>> inUse, long seed) {
            this.plan = plan;
            this.inUse = inUse;
            random = new Random(new SplittableRandom(seed).nextLong());
        }

        @Override
        public Epoch apply(Epoch epoch) {
            if (drawnGpsNs == 0 || GpsTime.seconds(epoch.gpsNs() - drawnGpsNs) >= plan.holdS) {
                drawnGpsNs = epoch.gpsNs();
                errorsM.clear();
            }
            // A satellite that sets hands its fault on, so that the number of faults in use stays as stated.
            List<Satellite> left = new ArrayList<>(Drives.nearest(inUse, epoch.gpsNs()));
            errorsM.keySet().retainAll(left);
            left.removeAll(errorsM.keySet());
            while (errorsM.size() < plan.satellites && !left.isEmpty()) {
                errorsM.put(left.remove(random.nextInt(left.size())), plan.draw(random));
            }
            return new Epoch(
                    epoch.gpsNs(),
                    epoch.observations().stream().map(this::faulty).toList());
        }

        private Observation faulty(Observation clean) {
            return new Observation(
                    clean.satellite(),
                    clean.signal(),
                    clean.codeM() + errorsM.getOrDefault(clean.satellite(), 0.0),
                    clean.phaseCycles(),
                    clean.dopplerHz(),
                    clean.cn0DbHz(),
                    clean.lockTimeS(),
                    clean.halfCycle());
        }
    }
}
