package io.fleetfix.positioning.estimation.kalman;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The first half of either filter's epoch: the blocks name their states, carry them on, and align them.
 *
 * @param x the prior, which the measurements then change in place
 * @param last the stored states under this epoch's names; null unless a smoother needs them, as is the prior's copy
 */
public record Prediction(
        StateLayout layout,
        Gaussian x,
        @Nullable Gaussian last,
        @Nullable Gaussian prior) {

    public static Prediction of(List<StateBlock> blocks, StoredGaussian stored, double elapsedS, boolean traced) {
        StateLayout layout = new StateLayout(stored, elapsedS);
        blocks.forEach(block -> block.declare(layout));
        Gaussian x = layout.restore();
        Gaussian last = traced ? x.copy() : null;
        if (traced) {
            x.recordTransition();
        }
        blocks.forEach(block -> block.predict(x));
        blocks.forEach(block -> block.align(x));
        return new Prediction(layout, x, last, traced ? x.copy() : null);
    }

    /** Call it after the update. A state that was restarted since the prediction is then cut off from the last epoch. */
    public @Nullable FilterTrace trace() {
        return last == null || prior == null ? null : new FilterTrace(last, x.transition(), prior, x);
    }

    public StoredGaussian stored() {
        return layout.store(x);
    }
}
