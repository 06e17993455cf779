package io.fleetfix.positioning.estimation.code.lp;

import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;

/** Solves a {@link Covering} with ojAlgo, which takes longer over one program than a whole epoch otherwise does. */
final class GeneralLp {
    private static final double ROUNDING = 1e-9;

    static {
        // Otherwise it greets the user on standard output.
        System.setProperty("shut.up.ojAlgo", "true");
    }

    private GeneralLp() {}

    /** The weights, followed by the slacks. */
    static double[] solve(Covering program) {
        int count = program.costs().length;
        ExpressionsBasedModel model = new ExpressionsBasedModel();
        for (int i = 0; i < count; i++) {
            model.addVariable().lower(program.floors()[i]).upper(1).weight(program.costs()[i]);
        }
        for (int j = 0; j < program.required().length; j++) {
            Expression row = model.addExpression().lower(program.required()[j] - ROUNDING);
            row.set(model.addVariable().lower(0).upper(program.slackLimits()[j]).weight(program.gamma()), 1);
            for (int i = 0; i < count; i++) {
                row.set(i, program.gains()[j][i]);
            }
        }
        Optimisation.Result result = model.minimise();
        if (!result.getState().isFeasible()) {
            throw new ArithmeticException("no solver can choose the weights");
        }
        return result.toRawCopy1D();
    }
}
