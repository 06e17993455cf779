package io.fleetfix.positioning.estimation;

import io.fleetfix.positioning.estimation.carrier.CarrierFilter;
import io.fleetfix.positioning.estimation.carrier.CarrierState;
import io.fleetfix.positioning.estimation.carrier.NoFixReason;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.integrity.Condition;
import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The alerts about carrier phase and about bases. */
final class CarrierConditions {
    /** A street may break every fix for a minute or so. */
    private static final double UNFIXED_S = 120;

    private static final double OUT_OF_RANGE_S = 10;
    private static final double CLEAR_S = 10;

    private CarrierConditions() {}

    /** Only an epoch with a local provider's phases is expected to be fixed. */
    static Condition unfixed(CarrierFilter.Result phase) {
        CarrierState state = phase.estimate() == null ? null : phase.state();
        NoFixReason reason = state == null || state.way().interrupted() ? null : NoFixReason.of(state);
        return new Condition(
                AlertKind.CARRIER_UNFIXED,
                reason == null
                        ? null
                        : () -> new Finding(
                                AlertKind.CARRIER_UNFIXED,
                                UNFIXED_S,
                                UNFIXED_S,
                                "No centimetre fix for two minutes: " + reason.cause()),
                UNFIXED_S,
                CLEAR_S,
                "A fix is no longer overdue");
    }

    /** Where other corrections serve, being far from every base is normal. */
    static Condition baseOutOfRange(@Nullable Estimate estimate, double rangeM) {
        CorrectionView.Base far = estimate == null || estimate.ranges().mode() != Mode.BROADCAST
                ? null
                : estimate.ranges().outOfRange();
        return new Condition(
                AlertKind.BASE_OUT_OF_RANGE,
                far == null
                        ? null
                        : () -> new Finding(
                                AlertKind.BASE_OUT_OF_RANGE,
                                far.distanceM(),
                                rangeM,
                                String.format(
                                        Locale.ROOT,
                                        "No corrections: the nearest base, %s, is %.0f km away, and bases serve within %.0f km",
                                        far.source().name(),
                                        far.distanceM() / 1000,
                                        rangeM / 1000)),
                OUT_OF_RANGE_S,
                CLEAR_S,
                "The vehicle is no longer left without corrections by a distant base");
    }
}
