package io.fleetfix.positioning.estimation.smooth;

import io.fleetfix.positioning.estimation.integrity.BoundedPosition;
import io.fleetfix.positioning.result.Solution;
import org.jspecify.annotations.Nullable;

/**
 * An epoch after the backward pass.
 *
 * @param solution smoothed by its own filter
 * @param way from the last epoch; null after a gap
 * @param fromLater the best later carrier-phase position, carried back to this epoch; null if there is none
 */
public record BackwardResult(
        Solution solution,
        @Nullable Displacement way,
        @Nullable BoundedPosition fromLater) {}
