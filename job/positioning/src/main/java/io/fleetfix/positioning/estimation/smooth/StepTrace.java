package io.fleetfix.positioning.estimation.smooth;

import io.fleetfix.positioning.estimation.carrier.CarrierFilter;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.integrity.BoundedPosition;
import io.fleetfix.positioning.estimation.integrity.SharedError;
import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import org.jspecify.annotations.Nullable;

/**
 * What the smoother needs of one step, beside its solution.
 *
 * @param codePosition the code filter's own
 * @param carrierPosition the carrier filter's own; null if it has none
 * @param shared is in the levels of both, but not in their sigmas
 */
public record StepTrace(
        Estimate estimate,
        FilterTrace code,
        BoundedPosition codePosition,
        CarrierFilter.Result carrier,
        @Nullable BoundedPosition carrierPosition,
        SharedError shared) {}
