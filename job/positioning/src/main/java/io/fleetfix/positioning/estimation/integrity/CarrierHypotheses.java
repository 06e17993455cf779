package io.fleetfix.positioning.estimation.integrity;

import io.fleetfix.positioning.estimation.carrier.CarrierEstimate;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.tuning.Levels;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The ways in which a position from carrier phase may be wrong. */
public final class CarrierHypotheses {
    private CarrierHypotheses() {}

    /** The code filter's estimate is given where no provider watches the satellites, and else null. */
    public static BoundedPosition bounded(CarrierEstimate estimate, @Nullable Estimate unmonitored, RiskBudget budget) {
        Matrix3 ownM2 =
                Levels.HIDDEN_NED_M2.plus(estimate.covarianceNedM2(), estimate.integers() ? 1 : Levels.FLOAT_INFLATION);
        double wrong = estimate.wrongProbability();
        Hypothesis none = Hypothesis.faultFree(ownM2).with(Hypothesis.Fault.NONE, 1 - wrong, Hypothesis.Margin.NONE);
        List<Hypothesis> all = new ArrayList<>(List.of(
                none,
                none.with(
                        Hypothesis.Fault.SATELLITES,
                        Levels.CYCLE_PRIOR * (1 - wrong),
                        Hypothesis.Margin.of(estimate.cycleShiftNedM())),
                new Hypothesis(
                        estimate.integers() || estimate.floatOffsetNedM().norm() > 0
                                ? Hypothesis.Fault.INTEGERS
                                : Hypothesis.Fault.NONE,
                        wrong,
                        estimate.floatOffsetNedM(),
                        Hypothesis.Margin.NONE,
                        Levels.HIDDEN_NED_M2.plus(estimate.floatCovarianceNedM2(), Levels.FLOAT_INFLATION),
                        Hypothesis.FREEDOM)));
        if (unmonitored != null) {
            all.add(Hypothesis.faultFree(unmonitored.covarianceNedM2())
                    .with(Hypothesis.Fault.PROVIDER, Levels.UNMONITORED_PRIOR, Hypothesis.Margin.NONE));
        }
        if (unmonitored != null && unmonitored.ionosphereExcessM() > 0) {
            all.add(Hypothesis.faultFree(CodeHypotheses.covarianceNedM2(unmonitored))
                    .with(Hypothesis.Fault.IONOSPHERE, Levels.MISLED_PRIOR, Hypothesis.Margin.NONE));
        }
        return new BoundedPosition(estimate.positionEcefM(), ownM2, budget.levels(all));
    }
}
