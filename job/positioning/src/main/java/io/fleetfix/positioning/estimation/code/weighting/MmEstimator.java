package io.fleetfix.positioning.estimation.code.weighting;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.kalman.Rows;
import io.fleetfix.positioning.gnss.Median;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The two-stage MM estimator (Akram and others, sections 6 and 7). Subsets of the measurements are fitted, the five of
 * least scale are iterated, and the best of those starts a fit to all of them. Faults are then excluded as in
 * {@link Raim}. Ranges and range rates are estimated apart.
 */
public record MmEstimator(Specification specification) implements Weigher {
    /** Tukey's constant for 95 % efficiency. */
    private static final double TUKEY = 4.685;

    private static final double MEDIAN_TO_SIGMA = 1.4826;

    /** A few measurements can fit far better than their noise, and would then shut out all others. */
    private static final double LEAST_SCALE = 0.3;

    /** The paper takes every subset. Where there are more than this, the rest are drawn from a fixed seed. */
    private static final int MAX_SUBSETS = 200;

    private static final int FINALISTS = 5;
    private static final int MAX_ITERATIONS = 20;
    private static final double CONVERGED = 1e-3;

    private record Fit(int[] members, double[] change, double scale) {}

    @Override
    public Selection weigh(Problem problem) {
        double[] weights = problem.allWeights();
        for (int[] kind : problem.kinds()) {
            double[] redundancies = problem.redundancies(problem.allWeights());
            int spare = (int) Math.round(
                    Arrays.stream(kind).mapToDouble(i -> redundancies[i]).sum());
            if (spare >= 2) {
                Fit start = subsets(problem.rows(), kind, spare).stream()
                        .map(subset -> firstFit(problem, subset))
                        .sorted(Comparator.comparingDouble(Fit::scale))
                        .limit(FINALISTS)
                        .map(fit -> iterated(problem, fit, true))
                        .min(Comparator.comparingDouble(Fit::scale))
                        .orElseThrow();
                double[] robust =
                        biweights(problem, iterated(problem, new Fit(kind, start.change(), start.scale()), false));
                Arrays.stream(kind).forEach(i -> weights[i] = robust[i]);
                Raim.exclude(problem, kind, weights);
            }
        }
        return problem.selection(weights, specification);
    }

    /** Each leaves out as many as there are weak signals, but two at least, and no more than half of what is spare. */
    private static List<int[]> subsets(Rows rows, int[] kind, int spare) {
        int[] weakFirst = Arrays.stream(kind)
                .boxed()
                .sorted(Comparator.comparing(i -> !rows.isWeak(i)))
                .mapToInt(i -> i)
                .toArray();
        int out = min(
                spare / 2, max(2, (int) Arrays.stream(kind).filter(rows::isWeak).count()));
        double combinations = IntStream.range(0, out)
                .mapToDouble(k -> (kind.length - k) / (k + 1.0))
                .reduce(1, (a, b) -> a * b);
        Set<BitSet> omissions = new LinkedHashSet<>();
        BitSet omitted = new BitSet();
        omitted.set(0, out);
        omissions.add(omitted);
        Random random = new Random(kind.length);
        while (omissions.size() < min(MAX_SUBSETS, Math.round(combinations))) {
            omitted = new BitSet();
            while (omitted.cardinality() < out) {
                omitted.set(random.nextInt(kind.length));
            }
            omissions.add(omitted);
        }
        return omissions.stream()
                .map(bits -> IntStream.range(0, kind.length)
                        .filter(k -> !bits.get(k))
                        .map(k -> weakFirst[k])
                        .toArray())
                .toList();
    }

    /** Least squares, and again without what lies beyond Tukey's limit. */
    private static Fit firstFit(Problem problem, int[] members) {
        double[] weights = new double[problem.rows().count()];
        Arrays.stream(members).forEach(i -> weights[i] = 1);
        Fit plain = scaled(problem, members, problem.solve(weights));
        double[] kept =
                Arrays.stream(biweights(problem, plain)).map(Math::signum).toArray();
        return Arrays.equals(kept, weights) ? plain : scaled(problem, members, problem.solve(kept));
    }

    private static Fit iterated(Problem problem, Fit start, boolean rescale) {
        Fit fit = start;
        for (int step = 0; step < MAX_ITERATIONS; step++) {
            double[] before = fit.change();
            double[] after = problem.solve(biweights(problem, fit));
            fit = rescale ? scaled(problem, fit.members(), after) : new Fit(fit.members(), after, fit.scale());
            if (IntStream.range(0, after.length).allMatch(j -> abs(after[j] - before[j]) < CONVERGED)) {
                break;
            }
        }
        return fit;
    }

    private static Fit scaled(Problem problem, int[] members, double[] change) {
        double[] costs = problem.costs(change);
        double[] sizes = Arrays.stream(members).mapToDouble(i -> sqrt(costs[i])).toArray();
        return new Fit(members, change, MEDIAN_TO_SIGMA * Median.of(sizes, sizes.length));
    }

    /** Zero for rows that are no members. */
    private static double[] biweights(Problem problem, Fit fit) {
        double[] costs = problem.costs(fit.change());
        double[] weights = new double[costs.length];
        double limit = TUKEY * max(LEAST_SCALE, fit.scale());
        for (int i : fit.members()) {
            double inside = max(0, 1 - costs[i] / (limit * limit));
            weights[i] = inside * inside;
        }
        return weights;
    }
}
