package io.fleetfix.positioning.estimation.code.weighting;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.code.lp.Covering;
import java.util.Arrays;

/**
 * What all forms of RAPS share: where they start, and what slack in the specification costs.
 *
 * @param robust whether a graduated fit gives the start and the weights' lower bounds, and every row has slack
 */
public record RapsOptions(Specification specification, double gamma, boolean robust) {

    /** As published: it starts from the prior, and only a row that cannot be met has slack. */
    public static RapsOptions published(Specification specification) {
        return new RapsOptions(specification, 50, false);
    }

    /**
     * With a robust start a wrong prior does not make the reflections that agree with it look safe, and good
     * measurements are not thrown away.
     */
    public static RapsOptions robust(Specification specification) {
        return new RapsOptions(specification, 10, true);
    }

    /** The least weights, and the state to start from. Binary weights keep what the fit gave more than a quarter. */
    GraduatedFit.Fit start(Problem problem, boolean binary) {
        if (!robust) {
            return new GraduatedFit.Fit(new double[problem.rows().count()], new double[problem.states()]);
        }
        GraduatedFit.Fit fit = GraduatedFit.of(problem);
        if (!binary) {
            return fit;
        }
        double[] kept = Arrays.stream(fit.weights())
                .map(weight -> weight > 0.25 ? 1 : 0)
                .toArray();
        return new GraduatedFit.Fit(kept, problem.solve(kept));
    }

    /** The program that chooses weights at these costs (dissertation, problem 6.5). */
    Covering program(Constraint constraint, double[] floors, double[] costs) {
        double[] required = new double[Problem.CONSTRAINED];
        double[] slackLimits = new double[Problem.CONSTRAINED];
        for (int j = 0; j < required.length; j++) {
            double available = constraint.available(j);
            required[j] = min(constraint.needed[j], available);
            slackLimits[j] = robust || constraint.needed[j] > available ? max(0, required[j]) : 0;
        }
        return new Covering(costs, floors, constraint.gains, required, slackLimits, gamma);
    }
}
