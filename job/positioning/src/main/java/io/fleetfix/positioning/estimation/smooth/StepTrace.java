package io.fleetfix.positioning.estimation.smooth;

import io.fleetfix.positioning.estimation.carrier.FloatTrace;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.Filter;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import org.jspecify.annotations.Nullable;

/**
 * What the smoother needs of one step, beside its solution.
 *
 * @param codeLevels the bounds of the code filter's own position
 * @param carrier that of PPP's float filter; null unless the position is a mix of its own and the code filter's
 */
public record StepTrace(
        Estimate estimate,
        ProtectionLevels codeLevels,
        FilterTrace code,
        @Nullable FloatTrace carrier) {

    /** Null if there is no position, or if traces were not asked for. */
    public static @Nullable StepTrace of(
            Filter.Result filtered, @Nullable ProtectionLevels codeLevels, @Nullable FloatTrace carrier) {
        return filtered.estimate() == null || filtered.trace() == null || codeLevels == null
                ? null
                : new StepTrace(filtered.estimate(), codeLevels, filtered.trace(), carrier);
    }
}
