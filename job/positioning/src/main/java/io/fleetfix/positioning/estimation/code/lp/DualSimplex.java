package io.fleetfix.positioning.estimation.code.lp;

import static java.lang.Math.abs;
import static java.lang.Math.max;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Solves a {@link Covering} by the dual simplex method with bounded variables. No cost is negative, so "everything at
 * its lower bound" is a dual feasible start.
 */
final class DualSimplex {
    private static final double FEASIBLE = 1e-9;
    private static final double ROUNDING = 1e-7;
    private static final double LEAST_PIVOT = 1e-11;

    private final int rowCount;

    /** Columns: the weights, each row's slack, each row's surplus. */
    private final double[][] tableau;

    private final double[] reducedCosts;
    private final double[] lower;
    private final double[] upper;
    private final double[] values;
    private final int[] basis;
    private final boolean[] basic;

    DualSimplex(Covering program) {
        double[] costs = program.costs();
        double[] floors = program.floors();
        double[][] gains = program.gains();
        double[] required = program.required();
        int weightCount = costs.length;
        rowCount = required.length;
        int columns = weightCount + 2 * rowCount;
        tableau = new double[rowCount][columns];
        reducedCosts = Arrays.copyOf(costs, columns);
        lower = Arrays.copyOf(floors, columns);
        values = lower.clone();
        upper = new double[columns];
        basis = new int[rowCount];
        basic = new boolean[columns];
        Arrays.fill(upper, 0, weightCount, 1);
        for (int j = 0; j < rowCount; j++) {
            // surplus − G·b − μ = −r
            int slack = weightCount + j;
            int surplus = slack + rowCount;
            values[surplus] = -required[j];
            for (int i = 0; i < weightCount; i++) {
                tableau[j][i] = -gains[j][i];
                values[surplus] += gains[j][i] * floors[i];
            }
            tableau[j][slack] = -1;
            tableau[j][surplus] = 1;
            reducedCosts[slack] = program.gamma();
            upper[slack] = program.slackLimits()[j];
            upper[surplus] = Double.POSITIVE_INFINITY;
            basis[j] = surplus;
            basic[surplus] = true;
        }
    }

    /** A copy that can be branched without disturbing the original. */
    DualSimplex(DualSimplex other) {
        rowCount = other.rowCount;
        tableau = new double[rowCount][];
        Arrays.setAll(tableau, j -> other.tableau[j].clone());
        reducedCosts = other.reducedCosts.clone();
        lower = other.lower.clone();
        upper = other.upper.clone();
        values = other.values.clone();
        basis = other.basis.clone();
        basic = other.basic.clone();
    }

    /** Holds a basic variable at a value. The tableau stays dual feasible, so solving goes on from here. */
    DualSimplex fix(int variable, double value) {
        lower[variable] = value;
        upper[variable] = value;
        return this;
    }

    /** Holds the first so many variables where they are, if moving one to its other bound would cost more than this. */
    void freezeDearerThan(double room, int count) {
        for (int k = 0; k < count; k++) {
            if (!basic[k] && abs(reducedCosts[k]) > room) {
                lower[k] = values[k];
                upper[k] = values[k];
            }
        }
    }

    /** The weights, followed by the slacks; null if there is no solution, or the budget did not suffice. */
    double @Nullable [] solve(int maxPivots) {
        for (int pivots = 0; pivots < maxPivots; pivots++) {
            int row = mostInfeasibleRow();
            if (row < 0) {
                return values;
            }
            int leaving = basis[row];
            double bound = values[leaving] < lower[leaving] ? lower[leaving] : upper[leaving];
            int entering = cheapestColumn(row, Math.signum(bound - values[leaving]));
            if (entering < 0 && abs(bound - values[leaving]) > ROUNDING) {
                return null;
            }
            if (entering < 0) {
                values[leaving] = bound;
            } else {
                pivot(row, entering, bound);
            }
        }
        return null;
    }

    private int mostInfeasibleRow() {
        int worst = -1;
        double worstBy = FEASIBLE;
        for (int j = 0; j < rowCount; j++) {
            double by = max(lower[basis[j]] - values[basis[j]], values[basis[j]] - upper[basis[j]]);
            if (by > worstBy) {
                worst = j;
                worstBy = by;
            }
        }
        return worst;
    }

    /** The ratio test: of the variables that can move this row's basic one in the direction given, the cheapest. */
    private int cheapestColumn(int row, double direction) {
        int best = -1;
        double bestRatio = Double.POSITIVE_INFINITY;
        for (int k = 0; k < values.length; k++) {
            double effect = (values[k] > lower[k] ? direction : -direction) * tableau[row][k];
            if (!basic[k] && upper[k] > lower[k] && effect > LEAST_PIVOT && abs(reducedCosts[k]) < bestRatio * effect) {
                best = k;
                bestRatio = abs(reducedCosts[k]) / effect;
            }
        }
        return best;
    }

    private void pivot(int row, int entering, double bound) {
        int leaving = basis[row];
        double[] pivotRow = tableau[row];
        double pivot = pivotRow[entering];
        double step = (values[leaving] - bound) / pivot;
        for (int k = 0; k < pivotRow.length; k++) {
            pivotRow[k] /= pivot;
        }
        for (int j = 0; j < rowCount; j++) {
            if (j != row) {
                values[basis[j]] -= step * tableau[j][entering];
                eliminate(tableau[j], pivotRow, entering);
            }
        }
        eliminate(reducedCosts, pivotRow, entering);
        values[entering] += step;
        values[leaving] = bound;
        basic[leaving] = false;
        basic[entering] = true;
        basis[row] = entering;
    }

    private static void eliminate(double[] target, double[] pivotRow, int column) {
        double factor = target[column];
        for (int k = 0; k < target.length; k++) {
            target[k] -= factor * pivotRow[k];
        }
    }
}
