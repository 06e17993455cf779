package io.fleetfix.simulation.testing;

import static java.lang.Math.abs;
import static java.lang.Math.min;
import static java.lang.StrictMath.hypot;
import static java.util.Comparator.comparingDouble;

import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.simulation.testing.Outcome.Miss;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * A run against its reference.
 *
 * @param misses for each reference epoch that has a position, the one nearest in time
 * @param epochs how many reference epochs there are. Shares are of these, so a missing position is a miss
 */
public record Score(List<Miss> misses, int epochs) {
    private static final double WRONG_FIX_M = 0.3;

    /** Scores one solution for each reference epoch, however fast the receiver is. */
    public static Score of(Outcome outcome, NavigableMap<Double, Vector3> truth) {
        Map<Double, Miss> nearest = new TreeMap<>();
        for (Miss miss : outcome.misses(truth)) {
            double tow = truth.ceilingKey(miss.solution().gpsTow() - Outcome.MATCH_S);
            nearest.merge(
                    tow,
                    miss,
                    BinaryOperator.minBy(
                            comparingDouble(one -> abs(one.solution().gpsTow() - tow))));
        }
        return new Score(List.copyOf(nearest.values()), truth.size());
    }

    public double mean(ToDoubleFunction<Miss> value) {
        return misses.stream().mapToDouble(value).average().orElseThrow();
    }

    public double quantile(ToDoubleFunction<Miss> value, double share) {
        double[] sorted = misses.stream().mapToDouble(value).sorted().toArray();
        return sorted[min((int) (share * sorted.length), sorted.length - 1)];
    }

    public double percent(Predicate<Miss> test) {
        return 100.0 * misses.stream().filter(test).count() / epochs;
    }

    /** Of the positions, not of the reference epochs. */
    public double percentOfSolved(Predicate<Miss> test) {
        return percent(test) * epochs / misses.size();
    }

    public double withinPercent(double horizontalM) {
        return percent(miss -> miss.horizontalM() <= horizontalM);
    }

    public double fixedPercent() {
        return percent(Score::isFixed);
    }

    /** The share of the fixes that are over 0.3 m off in three dimensions. */
    public double wrongFixPercent() {
        double wrong = percent(miss -> isFixed(miss) && hypot(miss.horizontalM(), miss.verticalM()) > WRONG_FIX_M);
        return wrong == 0 ? 0 : 100 * wrong / fixedPercent();
    }

    private static boolean isFixed(Miss miss) {
        return miss.solution().carrier() == Carrier.FIXED;
    }
}
