package io.fleetfix.positioning.estimation.rtk;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Signals;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Each single difference's float ambiguity, in metres. It ends with a slip, or with the first epoch that lacks the phase. */
record AmbiguityBlock(List<SingleDifference> phases, PhaseErrors errors, double elapsedS) implements StateBlock {
    private static final int FAMILY = StateLayout.family(2);
    private static final int BAND_SHIFT = 12;

    /** As a receiver warms, its delay drifts on each band of each constellation. */
    private static final double BAND_DRIFT_M2_PER_S = 1e-7;

    /** Keys sort by satellite and band. Within a band, a whole cycle comes first, and then the code that the base tracks too. */
    static int key(Observation rover, String baseSignal, boolean halfCycle) {
        return FAMILY
                | rover.satellite().index() << 16
                | rover.band() << BAND_SHIFT
                | (halfCycle ? 1 << 11 : 0)
                | (rover.signal().equals(baseSignal) ? 0 : 1 << 10)
                | (rover.signal().charAt(1) & 31) << 5
                | (baseSignal.charAt(1) & 31);
    }

    static boolean sameBand(int key, int other) {
        return key >> BAND_SHIFT == other >> BAND_SHIFT;
    }

    @Override
    public void declare(StateLayout layout) {
        phases.forEach(phase -> layout.need(phase.key(), 1));
    }

    /** An ambiguity soaks up its phase's multipath, and so must be free to follow it. */
    @Override
    public void predict(Gaussian x) {
        Map<Integer, List<Integer>> byBand = new TreeMap<>();
        for (SingleDifference phase : phases) {
            int state = x.indexOf(phase.key());
            if (!phase.locked()) {
                x.restart(state, 0);
            } else if (!x.isNew(state)) {
                x.addVariance(state, errors.wanderM2(phase));
                byBand.computeIfAbsent(
                                Signals.clockGroup(
                                        phase.satellite(), phase.rover().band()),
                                any -> new ArrayList<>())
                        .add(state);
            }
        }
        byBand.values()
                .forEach(states -> x.addCommonVariance(
                        states.stream().mapToInt(state -> state).toArray(), BAND_DRIFT_M2_PER_S * elapsedS));
    }
}
