package io.fleetfix.positioning.estimation.step;

import io.fleetfix.positioning.estimation.carrier.CarrierInput;
import io.fleetfix.positioning.estimation.carrier.CarrierSolution;
import io.fleetfix.positioning.estimation.rtk.RtkFilter;
import io.fleetfix.positioning.estimation.rtk.RtkState;
import io.fleetfix.positioning.gnss.geo.Helmert;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The step's "resolve carrier phase": RTK where there is a base. */
final class CarrierPhase {
    private final RtkFilter rtk;

    /** The solution is null where the code's stands. */
    record Result(@Nullable RtkState rtk, @Nullable CarrierSolution solution) {
        static final Result NONE = new Result(null, null);
    }

    CarrierPhase(CarrierOptions options, Map<String, Helmert> frames, double risk) {
        rtk = new RtkFilter(options.selection(), frames, risk);
    }

    Result resolve(VehicleState state, CarrierInput input) {
        RtkFilter.Result relative = rtk.step(state.rtk(), input);
        return new Result(relative.state(), relative.solution());
    }
}
