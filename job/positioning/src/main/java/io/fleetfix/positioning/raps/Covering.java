package io.fleetfix.positioning.raps;

import static java.lang.Math.max;
import static java.lang.Math.min;

/**
 * The linear program that chooses weights: minimise c·b + γ·Σμ subject to G·b + μ ≥ r, floor ≤ b ≤ 1 and
 * 0 ≤ μ ≤ limit. No cost is negative, and b = 1 with the slacks at their limits is feasible.
 */
record Covering(
        double[] costs, double[] floors, double[][] gains, double[] required, double[] slackLimits, double gamma) {

    /** Real programs need about one pivot for each weight that leaves its floor. Only cycling needs this many. */
    private static final int PIVOTS_PER_COLUMN = 20;

    /** The weights b, the sum of the slacks μ, and the objective. */
    record Answer(double[] weights, double slack, double cost) {}

    Answer solve() {
        return solve(PIVOTS_PER_COLUMN * (costs.length + 2 * required.length));
    }

    /** By the dual simplex that is made for it, and by the general solver if that has not ended within the budget. */
    Answer solve(int maxPivots) {
        double[] values = new DualSimplex(this).solve(maxPivots);
        return answer(values != null ? values : GeneralLp.solve(this));
    }

    /** From the weights, followed by the slacks. */
    private Answer answer(double[] values) {
        double[] weights = new double[costs.length];
        double cost = 0;
        for (int i = 0; i < weights.length; i++) {
            weights[i] = max(floors[i], min(1, values[i]));
            cost += costs[i] * weights[i];
        }
        double slack = 0;
        for (int j = 0; j < required.length; j++) {
            slack += max(0, values[weights.length + j]);
        }
        return new Answer(weights, slack, cost + gamma * slack);
    }
}
