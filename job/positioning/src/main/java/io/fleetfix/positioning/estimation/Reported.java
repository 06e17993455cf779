package io.fleetfix.positioning.estimation;

import io.fleetfix.positioning.estimation.carrier.CarrierEstimate;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.integrity.BaseDoubt;
import io.fleetfix.positioning.estimation.integrity.BoundedPosition;
import io.fleetfix.positioning.estimation.integrity.CarrierHypotheses;
import io.fleetfix.positioning.estimation.integrity.CodeHypotheses;
import io.fleetfix.positioning.estimation.integrity.IntegrityOptions;
import io.fleetfix.positioning.estimation.integrity.MonitorState;
import io.fleetfix.positioning.estimation.integrity.RiskBudget;
import io.fleetfix.positioning.estimation.sky.EpochResiduals;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import org.jspecify.annotations.Nullable;

/**
 * The one estimate that is reported: the carrier filter's as far as that is the better one, and else the code filter's.
 *
 * @param code the code filter's own
 * @param refined the carrier filter's own; null if it has none
 * @param shortfall the information by which the accuracy specification is missed; 0 if it is met
 */
record Reported(
        BoundedPosition position,
        Carrier carrier,
        BoundedPosition code,
        @Nullable BoundedPosition refined,
        double shortfall) {

    /** With precise orbits, Klobuchar's model is the code filter's largest error, and one that the carrier filter is free of. */
    private static final double UNMAPPED_FACTOR = 4;

    private static boolean isLimitedByKlobuchar(EpochResiduals ranges) {
        return ranges.mode() == Mode.PPP
                && !ranges.provider().isLocal()
                && !ranges.ionosphere().isMapped();
    }

    /** The specification judges the measurements, so a base's offset leaves the shortfall as it is. */
    Reported with(BaseDoubt doubt, double levelPerSigma) {
        return new Reported(doubt.widen(position, levelPerSigma), carrier, code, refined, shortfall);
    }

    static Reported of(
            Estimate estimate, MonitorState monitor, @Nullable CarrierEstimate carrier, IntegrityOptions options) {
        RiskBudget budget = RiskBudget.of(options.risk(), estimate);
        BoundedPosition code = CodeHypotheses.bounded(estimate, monitor, budget);
        double shortfall = estimate.selection().shortfall();
        if (carrier == null) {
            return new Reported(code, Carrier.NONE, code, null, shortfall);
        }
        BoundedPosition refined = CarrierHypotheses.bounded(
                carrier, estimate.ranges().mode() == Mode.BROADCAST ? estimate : null, budget);
        double share = BoundedPosition.carrierShare(
                carrier.covarianceNedM2(),
                Matrix3.ZERO.plus(
                        code.covarianceNedM2(), isLimitedByKlobuchar(estimate.ranges()) ? UNMAPPED_FACTOR : 1),
                estimate.ranges().provider().isLocal() || carrier.integers());
        Carrier status = share == 0 || estimate.mode() == Mode.PREDICTED
                ? Carrier.NONE
                : carrier.isFixed() ? Carrier.FIXED : Carrier.FLOAT;
        BoundedPosition position = code.towards(refined, share)
                .orAsSeenFrom(code, estimate.ranges().frame());
        return new Reported(
                position,
                status,
                code,
                refined,
                share > 0 && options.specification().isMetBy(position.covarianceNedM2()) ? 0 : shortfall);
    }
}
