package io.fleetfix.positioning.estimation;

import io.fleetfix.positioning.estimation.carrier.CarrierEstimate;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.model.Attitude;
import io.fleetfix.positioning.estimation.integrity.BaseDoubt;
import io.fleetfix.positioning.estimation.integrity.BoundedPosition;
import io.fleetfix.positioning.estimation.integrity.CarrierHypotheses;
import io.fleetfix.positioning.estimation.integrity.CodeHypotheses;
import io.fleetfix.positioning.estimation.integrity.Handover;
import io.fleetfix.positioning.estimation.integrity.IntegrityOptions;
import io.fleetfix.positioning.estimation.integrity.MonitorState;
import io.fleetfix.positioning.estimation.integrity.RiskBudget;
import io.fleetfix.positioning.estimation.integrity.SharedError;
import io.fleetfix.positioning.estimation.sky.EpochResiduals;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one estimate that is reported: the carrier filter's as far as that is the better one, and else the code filter's.
 *
 * @param code gives the code filter's own, which only a smoother always needs. Its levels have the shared error, and its sigmas do not
 * @param refined the carrier filter's own, likewise; null if it has none
 * @param shortfall the information by which the accuracy specification is missed; 0 if it is met
 */
record Reported(
        BoundedPosition position,
        Carrier carrier,
        Supplier<BoundedPosition> code,
        @Nullable BoundedPosition refined,
        SharedError shared,
        double shortfall) {

    /** Of the risk. */
    private static final double NEGLIGIBLE_SHARE = 0.01;

    static Reported of(
            Estimate estimate,
            MonitorState monitor,
            @Nullable CarrierEstimate carrier,
            BaseDoubt doubt,
            IntegrityOptions options) {
        EpochResiduals ranges = estimate.ranges();
        SharedError shared = monitor.suspected(doubt.error(), ranges.frame());
        Attitude attitude = estimate.attitude();
        RiskBudget budget = RiskBudget.of(
                options.risk(),
                estimate.velocityNedMPerS(),
                attitude == null ? Double.NaN : attitude.anglesRad().z(),
                shared);
        Supplier<BoundedPosition> code = () -> CodeHypotheses.bounded(estimate, monitor, budget);
        double shortfall = estimate.selection().shortfall();
        if (carrier == null) {
            BoundedPosition own = code.get();
            return new Reported(shared.inSigmasOf(own), Carrier.NONE, () -> own, null, shared, shortfall);
        }
        BoundedPosition refined =
                CarrierHypotheses.bounded(carrier, ranges.mode() == Mode.BROADCAST ? estimate : null, budget);
        double share = Handover.of(ranges, carrier.integers())
                .share(carrier.covarianceNedM2(), CodeHypotheses.covarianceNedM2(estimate));
        Carrier status = share == 0 || estimate.mode() == Mode.PREDICTED
                ? Carrier.NONE
                : carrier.isFixed() ? Carrier.FIXED : Carrier.FLOAT;
        BoundedPosition position = refined;
        // The codes cannot tighten the levels of a fix whose integers take next to none of the risk.
        if (share < 1 || !carrier.isFixed() || carrier.wrongProbability() > NEGLIGIBLE_SHARE * options.risk()) {
            BoundedPosition own = code.get();
            code = () -> own;
            position = own.towards(refined, share).orAsSeenFrom(own, ranges.frame());
        }
        // The specification judges the measurements, so it leaves out the shared error.
        boolean met = share > 0 && options.specification().isMetBy(position.covarianceNedM2());
        return new Reported(shared.inSigmasOf(position), status, code, refined, shared, met ? 0 : shortfall);
    }
}
