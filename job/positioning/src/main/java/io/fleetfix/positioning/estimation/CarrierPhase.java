package io.fleetfix.positioning.estimation;

import io.fleetfix.positioning.estimation.carrier.CarrierInput;
import io.fleetfix.positioning.estimation.carrier.CarrierSolution;
import io.fleetfix.positioning.estimation.carrier.FloatTrace;
import io.fleetfix.positioning.estimation.carrier.PhaseSelection;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.FilterOptions;
import io.fleetfix.positioning.estimation.integrity.Condition;
import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.estimation.ppp.PppFilter;
import io.fleetfix.positioning.estimation.ppp.PppState;
import io.fleetfix.positioning.estimation.rtk.Obstacle;
import io.fleetfix.positioning.estimation.rtk.RtkFilter;
import io.fleetfix.positioning.estimation.rtk.RtkState;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The step's "resolve carrier phase": RTK where there is a base, else PPP. */
final class CarrierPhase {
    /** A street may break every fix for a minute or so. */
    private static final double UNFIXED_S = 120;

    private static final double OUT_OF_RANGE_S = 10;
    private static final double CLEAR_S = 10;

    private final RtkFilter rtk;
    private final PppFilter ppp;

    /** The solution is null where the code's stands. */
    record Result(
            @Nullable RtkState rtk,
            @Nullable PppState ppp,
            @Nullable CarrierSolution solution,
            @Nullable Obstacle obstacle,
            @Nullable FloatTrace trace) {
        static final Result NONE = new Result(null, null, null, null, null);

        /** For an epoch with no position. PPP's ambiguities outlast a tunnel. */
        static Result idle(VehicleState state) {
            return new Result(null, state.ppp(), null, null, null);
        }

        Condition unfixed() {
            return new Condition(
                    AlertKind.CARRIER_UNFIXED,
                    obstacle == null
                            ? null
                            : () -> new Finding(
                                    AlertKind.CARRIER_UNFIXED,
                                    UNFIXED_S,
                                    UNFIXED_S,
                                    "No centimetre fix for two minutes: " + obstacle.cause()),
                    UNFIXED_S,
                    CLEAR_S,
                    "A fix is no longer overdue");
        }
    }

    CarrierPhase(PhaseSelection selection, FilterOptions options, double risk) {
        rtk = new RtkFilter(selection, options.frames(), risk);
        ppp = new PppFilter(options, risk);
    }

    Result resolve(VehicleState state, CarrierInput input) {
        RtkFilter.Result relative = rtk.step(state.rtk(), input);
        PppFilter.Result precise = ppp.step(state.ppp(), input, relative.solution());
        // RTK carries its last fix for a while after the base is gone.
        CarrierSolution fromBase = relative.solution();
        CarrierSolution alone = precise.solution();
        boolean byPpp = alone != null
                && (fromBase == null
                        || alone.levels().horizontalM() < fromBase.levels().horizontalM());
        return new Result(
                relative.state(),
                precise.state(),
                byPpp ? alone : fromBase,
                relative.obstacle(),
                byPpp || fromBase == null ? precise.trace() : null);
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
