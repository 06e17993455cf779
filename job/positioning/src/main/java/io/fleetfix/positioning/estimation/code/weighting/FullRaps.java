package io.fleetfix.positioning.estimation.code.weighting;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * RAPS with the full matrix constraint and proximal terms (Aghapour and others, problems P2 and P3). Cutting planes on
 * the eigenvalues stand in for a semidefinite solver. A weight scales information, in the cost as in the constraint.
 */
public record FullRaps(RapsOptions terms) implements Weigher {
    /** λ, on the change of the weights from round to round. */
    private static final double WEIGHT_PROXIMITY = 0.5;

    /** β, on that of the state. */
    private static final double STATE_PROXIMITY = 0.01;

    private static final int MAX_CUT_PASSES = 6;
    private static final int SWEEPS = 12;
    private static final int NEWTON_STEPS = 8;
    private static final int BISECTIONS = 14;

    @Override
    public Selection weigh(Problem problem) {
        GraduatedFit.Fit start = terms.start(problem, false);
        MatrixConstraint constraint = new MatrixConstraint(problem, terms.specification());
        double[] floors = start.weights();
        double[] weights = floors;
        double[] change = start.change();
        List<MatrixConstraint.Cut> cuts = new ArrayList<>(constraint.violated(floors));
        double lastRisk = Double.POSITIVE_INFINITY;
        for (int round = 0; round < DiagRaps.MAX_ROUNDS && !cuts.isEmpty(); round++) {
            weights = select(constraint, cuts, floors, weights, problem.costs(change));
            change = problem.solveNear(weights, change, STATE_PROXIMITY);
            double risk = problem.risk(weights, change);
            if (abs(lastRisk - risk) < DiagRaps.CONVERGED) {
                break;
            }
            lastRisk = risk;
        }
        weights = madeFeasible(constraint, weights);
        change = problem.solve(weights);
        return new Selection(weights, change, problem.risk(weights, change), 0, constraint.shortfall);
    }

    /**
     * P2, by ascent on the cuts' prices. At given prices each weight has a closed form: where it was, less its cost,
     * plus what the cuts pay for it, held within its bounds.
     */
    private static double[] select(
            MatrixConstraint constraint,
            List<MatrixConstraint.Cut> cuts,
            double[] floors,
            double[] last,
            double[] costs) {
        double[] free = new double[last.length];
        Arrays.setAll(free, i -> last[i] - costs[i] / (2 * WEIGHT_PROXIMITY));
        cuts.forEach(cut -> Arrays.setAll(free, i -> free[i] + cut.price * cut.gains[i]));
        double[] weights = new double[last.length];
        for (int pass = 0; pass < MAX_CUT_PASSES; pass++) {
            for (int sweep = 0; sweep < SWEEPS; sweep++) {
                cuts.forEach(cut -> reprice(cut, free, floors));
            }
            Arrays.setAll(weights, i -> max(floors[i], min(1, free[i])));
            List<MatrixConstraint.Cut> more = constraint.violated(weights);
            if (more.isEmpty()) {
                break;
            }
            cuts.removeIf(cut -> cut.price == 0);
            cuts.addAll(more);
        }
        return weights;
    }

    /** Newton's method on a rising, piecewise linear function, kept inside the bracket that it has found. */
    private static void reprice(MatrixConstraint.Cut cut, double[] free, double[] floors) {
        double low = -cut.price;
        double high = Double.POSITIVE_INFINITY;
        double move = 0;
        for (int step = 0; step < NEWTON_STEPS; step++) {
            double lack = cut.required;
            double slope = 0;
            double nearest = Double.POSITIVE_INFINITY;
            for (int i = 0; i < free.length; i++) {
                double gain = cut.gains[i];
                double weight = free[i] + move * gain;
                lack -= gain * (weight < floors[i] ? floors[i] : weight > 1 ? 1 : weight);
                slope += weight >= floors[i] && weight < 1 ? gain * gain : 0;
                nearest = weight < floors[i] && gain > 1e-9 ? min(nearest, (1 - weight) / gain) : nearest;
            }
            if (abs(lack) < 1e-4 || (lack < 0 && move == -cut.price)) {
                break;
            }
            low = lack > 0 ? move : low;
            high = lack > 0 ? high : move;
            double next = slope > 1e-12 ? move + lack / slope : lack < 0 ? -cut.price : move + nearest;
            next = max(-cut.price, min(next, move + nearest));
            next = (next > low || next == -cut.price) && next < high ? next : (low + high) / 2;
            if (!Double.isFinite(next)) {
                break;
            }
            move = next;
        }
        for (int i = 0; i < free.length; i++) {
            free[i] += move * cut.gains[i];
        }
        cut.price += move;
    }

    /** What the cuts have left undone is made up on the straight way to taking everything, which is always feasible. */
    private static double[] madeFeasible(MatrixConstraint constraint, double[] weights) {
        if (constraint.violated(weights).isEmpty()) {
            return weights;
        }
        double low = 0;
        double high = 1;
        for (int step = 0; step < BISECTIONS; step++) {
            double share = (low + high) / 2;
            boolean met = constraint.violated(raised(weights, share)).isEmpty();
            low = met ? low : share;
            high = met ? share : high;
        }
        return raised(weights, high);
    }

    private static double[] raised(double[] weights, double share) {
        return Arrays.stream(weights)
                .map(weight -> weight + share * (1 - weight))
                .toArray();
    }
}
