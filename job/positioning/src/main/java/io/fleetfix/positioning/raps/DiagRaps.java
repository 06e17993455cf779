package io.fleetfix.positioning.raps;

import static java.lang.Math.max;
import static java.lang.Math.min;

/**
 * Non-binary DiagRAPS (dissertation, sections 6.2 and 6.5): the least risky weights that still meet the specification,
 * found by choosing weights and state in turn.
 */
public final class DiagRaps implements Weigher {
    private static final int MAX_ROUNDS = 15;
    private static final double CONVERGED = 1e-3;

    private final Specification specification;
    private final double gamma;
    private final boolean robust;

    private DiagRaps(Specification specification, double gamma, boolean robust) {
        this.specification = specification;
        this.gamma = gamma;
        this.robust = robust;
    }

    /** As published: it starts from the prior, and only a row that cannot be met has slack. */
    public static DiagRaps published(Specification specification) {
        return new DiagRaps(specification, 50, false);
    }

    /**
     * Starts from a robust fit, whose weights become lower bounds, and lets every row have slack. A wrong prior then
     * does not make the reflections that agree with it look safe, and good measurements are not thrown away.
     */
    public static DiagRaps robust(Specification specification) {
        return new DiagRaps(specification, 10, true);
    }

    @Override
    public Selection weigh(Problem problem) {
        Constraint constraint = problem.constraint(specification);
        GraduatedFit.Fit start = robust
                ? GraduatedFit.of(problem)
                : new GraduatedFit.Fit(new double[problem.rows().count()], new double[problem.states()]);
        double[] floors = start.weights();
        double[] change = start.change();
        if (robust && constraint.shortfall(floors) == 0) {
            // No cost is negative, so the lower bounds are the optimum whenever they are feasible.
            return new Selection(floors, change, problem.risk(floors, change), 0, 0);
        }
        double lastCost = Double.POSITIVE_INFINITY;
        for (int round = 1; ; round++) {
            Covering.Answer chosen = choose(problem, constraint, floors, change);
            change = problem.solve(chosen.weights());
            double risk = problem.risk(chosen.weights(), change);
            double penalty = gamma * chosen.slack();
            if (lastCost - (risk + penalty) < CONVERGED || round == MAX_ROUNDS) {
                return new Selection(chosen.weights(), change, risk, penalty, constraint.shortfall(chosen.weights()));
            }
            lastCost = risk + penalty;
        }
    }

    /** The weights that cost least at this state. */
    Covering.Answer choose(Problem problem, Constraint constraint, double[] floors, double[] change) {
        double[] required = new double[Problem.CONSTRAINED];
        double[] slackLimits = new double[Problem.CONSTRAINED];
        for (int j = 0; j < required.length; j++) {
            double available = constraint.available(j);
            required[j] = min(constraint.needed[j], available);
            boolean soft = robust || constraint.needed[j] > available;
            slackLimits[j] = soft ? max(0, required[j]) : 0;
        }
        return new Covering(problem.costs(change), floors, constraint.gains, required, slackLimits, gamma).solve();
    }
}
