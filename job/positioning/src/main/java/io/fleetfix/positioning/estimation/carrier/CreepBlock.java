package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.Physics.square;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.kalman.StateBlock;
import io.fleetfix.positioning.estimation.kalman.StateLayout;

/**
 * The steady velocity of an antenna that seems to stand still. Lines of sight turn so slowly that a creep of a tenth of a
 * millimetre a second would pass for an error of most of a metre. So the floats allow for one, and only a copy of them is
 * told that there is none. The bounds stay those of the floats. The states outlast the stop, so that what it has taught
 * serves the drive after it too.
 *
 * @param still whether the phases have found a {@link Standstill}
 */
record CreepBlock(CarrierEpoch epoch, boolean still) implements StateBlock {

    private static final int FAMILY = StateLayout.family(7);

    /** χ² with three degrees of freedom exceeds a third of this once in a thousand, and floats err by more than they say. */
    private static final double CREEPING = 49;

    /** Keeps the copy's covariance positive definite. */
    private static final double EXACT_SHARE = 1e-6;

    /** A copy of the floats that is told that there was no creep. It is they themselves if they show one, or have had no stop. */
    static Gaussian excluded(Gaussian floats) {
        int first = floats.indexOf(FAMILY);
        if (first < 0) {
            return floats;
        }
        Gaussian x = floats.copy();
        double chiSquare = 0;
        for (int state = first; state < first + 3; state++) {
            chiSquare += square(x.mean(state)) / x.variance(state);
            Row.of(state, 1).update(x, 0, EXACT_SHARE * x.variance(state));
        }
        return chiSquare < CREEPING ? x : floats;
    }

    @Override
    public void declare(StateLayout layout) {
        layout.keepIdle(FAMILY, epoch.tuning().rest().keptS());
        layout.need(FAMILY, still ? 3 : 0);
    }

    @Override
    public void predict(Gaussian x) {
        for (int axis = 0; still && axis < 3; axis++) {
            int state = x.indexOf(FAMILY + axis);

            x.addVariance(state, x.isNew(state) ? square(epoch.tuning().rest().creepMPerS()) : 0);
            x.accumulate(PositionBlock.POSITION + axis, state, epoch.stepS());
        }
    }
}
