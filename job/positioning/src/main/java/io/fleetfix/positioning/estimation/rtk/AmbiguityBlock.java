package io.fleetfix.positioning.estimation.rtk;

import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.state.Gaussian;
import io.fleetfix.positioning.estimation.state.StateBlock;
import io.fleetfix.positioning.estimation.state.StateLayout;
import io.fleetfix.positioning.gnss.Observation;
import java.util.List;

/** Each single difference's float ambiguity, in metres. It ends with a slip, or with the first epoch that lacks the phase. */
record AmbiguityBlock(List<SingleDifference> phases, double elapsedS) implements StateBlock {
    private static final int FAMILY = StateLayout.family(2);
    private static final int BAND_SHIFT = 12;

    /** Multipath comes and goes, so it does not add up over a long step. */
    private static final double MAX_WANDER_S = 5;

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

    /** An ambiguity soaks up its phase's multipath, and so must be free to follow it. New ones start from their phases. */
    @Override
    public void predict(Gaussian x) {
        for (SingleDifference phase : phases) {
            int state = x.indexOf(phase.key());
            if (!phase.locked()) {
                x.restart(state, 0);
            } else if (!x.isNew(state)) {
                x.addVariance(state, phase.noiseM2() * min(elapsedS, MAX_WANDER_S) / RtkTuning.DEFAULT.multipathS());
            }
        }
    }
}
