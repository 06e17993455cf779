package io.fleetfix.positioning.estimation.code.lp;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The linear program that chooses weights: minimise c·b + γ·Σμ subject to G·b + μ ≥ r, floor ≤ b ≤ 1 and
 * 0 ≤ μ ≤ limit. No cost is negative, and b = 1 with the slacks at their limits is feasible.
 */
public record Covering(
        double[] costs, double[] floors, double[][] gains, double[] required, double[] slackLimits, double gamma) {

    /** Real programs need about one pivot for each weight that leaves its floor. Only cycling needs this many. */
    private static final int PIVOTS_PER_COLUMN = 20;

    private static final double ROUNDING = 1e-7;

    /** The weights b, the sum of the slacks μ, and the objective. */
    public record Answer(double[] weights, double slack, double cost) {}

    public Answer solve() {
        return solve(maxPivots());
    }

    int maxPivots() {
        return PIVOTS_PER_COLUMN * (costs.length + 2 * required.length);
    }

    /** These weights with the least slack that they need. The cost is infinite if that is beyond its limits. */
    public Answer at(double[] weights) {
        double[] lacking = new double[required.length];
        Arrays.setAll(lacking, j -> required[j] - supplied(j, weights));
        double penalty = penalty(lacking);
        return new Answer(
                weights,
                penalty / gamma,
                penalty
                        + IntStream.range(0, costs.length)
                                .mapToDouble(i -> costs[i] * weights[i])
                                .sum());
    }

    /** The objective, from the weights followed by the slacks. */
    double costOf(double[] values) {
        double cost = 0;
        for (int i = 0; i < costs.length + required.length; i++) {
            cost += (i < costs.length ? costs[i] : gamma) * values[i];
        }
        return cost;
    }

    public double supplied(int row, double[] weights) {
        double sum = 0;
        for (int i = 0; i < weights.length; i++) {
            sum += gains[row][i] * weights[i];
        }
        return sum;
    }

    /** Takes one measurement's gains off what each row lacks. */
    public void supply(int column, double[] lacking) {
        for (int j = 0; j < lacking.length; j++) {
            lacking[j] -= gains[j][column];
        }
    }

    public double penalty(double[] lacking) {
        double slack = 0;
        for (int j = 0; j < lacking.length; j++) {
            slack += lacking[j] > slackLimits[j] + ROUNDING
                    ? Double.POSITIVE_INFINITY
                    : lacking[j] > ROUNDING ? lacking[j] : 0;
        }
        return gamma * slack;
    }

    /** Whether a measurement adds to one of these rows that asks for anything. */
    public boolean touches(int[] rows, int column) {
        for (int j : rows) {
            if (required[j] > 0 && gains[j][column] > 0) {
                return true;
            }
        }
        return false;
    }

    /** The rows in groups, of which no two share a measurement. */
    List<int[]> independentRows() {
        List<int[]> groups = new ArrayList<>();
        for (int j = 0; j < required.length; j++) {
            int[] own = {j};
            Map<Boolean, List<int[]>> linked = groups.stream()
                    .collect(Collectors.partitioningBy(group ->
                            IntStream.range(0, costs.length).anyMatch(i -> touches(own, i) && touches(group, i))));
            groups = new ArrayList<>(requireNonNull(linked.get(false)));
            groups.add(IntStream.concat(
                            requireNonNull(linked.get(true)).stream().flatMapToInt(Arrays::stream), IntStream.of(j))
                    .toArray());
        }
        return groups;
    }

    Covering part(int[] rows, int[] columns) {
        return new Covering(
                pick(costs, columns),
                pick(floors, columns),
                Arrays.stream(rows).mapToObj(j -> pick(gains[j], columns)).toArray(double[][]::new),
                pick(required, rows),
                pick(slackLimits, rows),
                gamma);
    }

    private static double[] pick(double[] values, int[] places) {
        return Arrays.stream(places).mapToDouble(i -> values[i]).toArray();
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
