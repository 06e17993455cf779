package io.fleetfix.positioning.estimation.smooth;

import io.fleetfix.positioning.estimation.carrier.CarrierFilter;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.integrity.BoundedPosition;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import org.jspecify.annotations.Nullable;

/**
 * What the smoother needs of one step, beside its solution.
 *
 * @param codePosition the code filter's own
 * @param carrierPosition the carrier filter's own; null if it has none
 * @param levels those of the reported position, before any alert widened them
 * @param doubtNedM2 what the base's position added to the reported covariance
 */
public record StepTrace(
        Estimate estimate,
        FilterTrace code,
        BoundedPosition codePosition,
        CarrierFilter.Result carrier,
        @Nullable BoundedPosition carrierPosition,
        ProtectionLevels levels,
        Matrix3 doubtNedM2) {}
