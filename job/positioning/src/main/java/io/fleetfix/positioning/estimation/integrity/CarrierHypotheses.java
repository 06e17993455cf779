package io.fleetfix.positioning.estimation.integrity;

import io.fleetfix.positioning.estimation.carrier.CarrierEstimate;
import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The ways in which a position from carrier phase may be wrong. */
public final class CarrierHypotheses {
    /** Antennas' phase centres and a provider's own survey move the whole solution, so no residual shows them. */
    public static final Matrix3 HIDDEN_NED_M2 = Matrix3.ofDiagonal(0.032 * 0.032, 0.032 * 0.032, 0.05 * 0.05);

    /** Multipath and the corrections' errors are smoother than the filter's random walks, and so mislead it more. */
    private static final double FLOAT_INFLATION = 3;

    /** That one fixed phase is off by up to a whole cycle. In a street, one that has bent round a corner often is. */
    private static final double CYCLE_PRIOR = 0.2;

    /** That the broadcast orbits have drifted in a way that only the codes show. */
    private static final double UNMONITORED_PRIOR = 0.2;

    /** That under a strong ionosphere, the codes have led the float solution as far astray as they do the code filter. */
    private static final double MISLED_PRIOR = 0.01;

    private CarrierHypotheses() {}

    /** The code filter's estimate is given where no provider watches the satellites, and else null. */
    public static BoundedPosition bounded(CarrierEstimate estimate, @Nullable Estimate unmonitored, RiskBudget budget) {
        Matrix3 ownM2 = HIDDEN_NED_M2.plus(estimate.covarianceNedM2(), estimate.integers() ? 1 : FLOAT_INFLATION);
        double wrong = estimate.wrongProbability();
        Hypothesis none = Hypothesis.faultFree(ownM2).with(Hypothesis.Fault.NONE, 1 - wrong, Hypothesis.Margin.NONE);
        List<Hypothesis> all = new ArrayList<>(List.of(
                none,
                none.with(
                        Hypothesis.Fault.SATELLITES,
                        CYCLE_PRIOR * (1 - wrong),
                        Hypothesis.Margin.of(estimate.cycleShiftNedM())),
                new Hypothesis(
                        estimate.integers() || estimate.floatOffsetNedM().norm() > 0
                                ? Hypothesis.Fault.INTEGERS
                                : Hypothesis.Fault.NONE,
                        wrong,
                        estimate.floatOffsetNedM(),
                        Hypothesis.Margin.NONE,
                        HIDDEN_NED_M2.plus(estimate.floatCovarianceNedM2(), FLOAT_INFLATION),
                        Hypothesis.FREEDOM)));
        if (unmonitored != null) {
            all.add(Hypothesis.faultFree(unmonitored.covarianceNedM2())
                    .with(Hypothesis.Fault.PROVIDER, UNMONITORED_PRIOR, Hypothesis.Margin.NONE));
        }
        if (unmonitored != null && unmonitored.ionosphereExcessM() > 0) {
            all.add(Hypothesis.faultFree(CodeHypotheses.covarianceNedM2(unmonitored))
                    .with(Hypothesis.Fault.IONOSPHERE, MISLED_PRIOR, Hypothesis.Margin.NONE));
        }
        return new BoundedPosition(estimate.positionEcefM(), ownM2, budget.levels(all));
    }
}
