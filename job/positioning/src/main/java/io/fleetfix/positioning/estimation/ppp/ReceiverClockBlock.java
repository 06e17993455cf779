package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.estimation.ppp.PppNoise.square;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.gnss.Median;
import java.util.List;

/**
 * The receiver's clock, anew in each epoch for the code and for the phase of each constellation's band. So nothing is
 * assumed of its jumps and biases, of a provider's time datum, or of the wind-up of a vehicle that turns.
 */
record ReceiverClockBlock(List<Link> links) implements StateBlock {
    private static final int FAMILY = StateLayout.family(5);
    private static final double START_M = 30;

    /** Where all ambiguities of a band are new, they take up its clock. */
    private static final double DATUM_M = 0.001;

    static int key(Link link, int side, boolean phase) {
        return FAMILY | link.clockGroup(side) << 1 | (phase ? 1 : 0);
    }

    @Override
    public void declare(StateLayout layout) {
        for (Link link : links) {
            for (int side = 0; side < Link.SIDES; side++) {
                if (link.signal(side) != null) {
                    layout.needOnce(key(link, side, false), link.hasPhase(side) ? 2 : 1);
                }
            }
        }
    }

    @Override
    public void predict(Gaussian x) {
        // A clock has no past. Its measurements place it.
    }

    @Override
    public void align(Gaussian x) {
        for (Link link : links) {
            for (int side = 0; side < Link.SIDES; side++) {
                if (link.signal(side) != null) {
                    start(x, link, side, false);
                }
                if (link.hasPhase(side)) {
                    start(x, link, side, true);
                }
            }
        }
    }

    private void start(Gaussian x, Link first, int side, boolean phase) {
        int state = x.indexOf(key(first, side, phase));
        if (!x.isNew(state)) {
            return;
        }
        double clockM = Median.ofKnown(links.stream()
                .filter(link -> link.signal(side) != null && link.clockGroup(side) == first.clockGroup(side))
                .filter(link -> !phase || (link.continues(side) && !link.suspect[side]))
                .mapToDouble(link -> (phase ? Row.phase(x, link, side) : Row.code(x, link, side)).residualM(x))
                .toArray());
        x.set(state, Double.isNaN(clockM) ? 0 : clockM);
        x.addVariance(state, square(Double.isNaN(clockM) ? DATUM_M : START_M));
    }
}
