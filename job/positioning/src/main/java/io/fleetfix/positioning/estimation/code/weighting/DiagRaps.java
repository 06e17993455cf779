package io.fleetfix.positioning.estimation.code.weighting;

import io.fleetfix.positioning.estimation.code.lp.BinaryCovering;
import io.fleetfix.positioning.estimation.code.lp.Covering;

/**
 * DiagRAPS (dissertation, sections 6.1, 6.2 and 6.5): the least risky weights that still meet the specification, found
 * by choosing weights and state in turn.
 *
 * @param binary whether each measurement is either taken in full or left out
 */
public record DiagRaps(RapsOptions terms, boolean binary) implements Weigher {
    static final int MAX_ROUNDS = 15;
    static final double CONVERGED = 1e-3;

    @Override
    public Selection weigh(Problem problem) {
        return weigh(problem, terms.start(problem, binary));
    }

    Selection weigh(Problem problem, GraduatedFit.Fit start) {
        Constraint constraint = problem.constraint(terms.specification());
        double[] floors = start.weights();
        double[] change = start.change();
        if (terms.robust() && constraint.shortfall(floors) == 0) {
            // No cost is negative, so the lower bounds are the optimum whenever they are feasible.
            return new Selection(floors, change, problem.risk(floors, change), 0, 0);
        }
        double lastCost = Double.POSITIVE_INFINITY;
        double[] last = null;
        for (int round = 1; ; round++) {
            Covering program = terms.program(constraint, floors, problem.costs(change));
            Covering.Answer chosen = binary ? BinaryCovering.solve(program, last) : program.solve();
            last = chosen.weights();
            change = problem.solve(last);
            double risk = problem.risk(last, change);
            double penalty = terms.gamma() * chosen.slack();
            if (lastCost - (risk + penalty) < CONVERGED || round == MAX_ROUNDS) {
                return new Selection(last, change, risk, penalty, constraint.shortfall(last));
            }
            lastCost = risk + penalty;
        }
    }
}
