package io.fleetfix.positioning.estimation.integrity;

import static io.fleetfix.positioning.gnss.Physics.square;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.estimation.code.model.Attitude;
import io.fleetfix.positioning.estimation.tuning.Levels;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;

/** The ways in which the code filter's position may be wrong, with or without an IMU. */
public final class CodeHypotheses {
    private CodeHypotheses() {}

    /** The state is the monitor's, before this epoch. */
    public static BoundedPosition bounded(Estimate estimate, MonitorState state, RiskBudget budget) {
        return new BoundedPosition(
                estimate.positionEcefM(), covarianceNedM2(estimate), budget.levels(of(estimate, state)));
    }

    /** The filter holds the ionosphere near its model, so it finds only a part of a large error. This has the rest too. */
    public static Matrix3 covarianceNedM2(Estimate estimate) {
        return estimate.covarianceNedM2().plus(Levels.IONOSPHERE_NED, square(estimate.ionosphereExcessM()));
    }

    private static List<RangeHypotheses.Range> ranges(Estimate estimate) {
        List<RangeHypotheses.Range> ranges = new ArrayList<>(estimate.signals().size());
        for (SignalUse use : estimate.signals()) {
            ranges.add(new RangeHypotheses.Range(
                    use.range().satellite(), use.residualM(), use.sigmaM(), use.pullNed(), use.redundancy()));
        }
        return ranges;
    }

    private static List<Hypothesis> of(Estimate estimate, MonitorState state) {
        List<Hypothesis> all = RangeHypotheses.of(
                ranges(estimate),
                covarianceNedM2(estimate),
                estimate.satellitesUsed(),
                state.noise().scale(),
                state.start().after(estimate, 0));
        Hypothesis none = all.get(0);
        if (square(estimate.ionosphereExcessM()) > estimate.covarianceNedM2().trace()) {
            all.set(0, none.with(Hypothesis.Fault.IONOSPHERE, none.prior(), Hypothesis.Margin.NONE));
        }
        Attitude attitude = estimate.attitude();
        if (attitude != null && estimate.wheel() != null && state.blindS() > 0) {
            double driftM = Levels.SLIP_M_PER_S2 * square(state.blindS()) / 2;
            all.add(none.withError(Hypothesis.Fault.WHEELS, Levels.SLIP_PRIOR, new Vector3(driftM, 0, 0))
                    .withError(Hypothesis.Fault.WHEELS, Levels.SLIP_PRIOR, new Vector3(0, driftM, 0)));
        }
        return all;
    }
}
