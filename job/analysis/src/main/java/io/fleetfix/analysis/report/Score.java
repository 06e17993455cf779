package io.fleetfix.analysis.report;

import static java.lang.Math.abs;
import static java.lang.StrictMath.hypot;

import io.fleetfix.positioning.estimation.code.weighting.Specification;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A track against its reference, with the metrics of the dissertation's section 7.3. Shares are of all reference
 * epochs, so one without a position is a miss.
 *
 * @param misses one for each reference epoch
 */
public record Score(List<Miss> misses) {
    /** A fixed solution that is farther off than this, in three dimensions, has a wrong integer. */
    private static final double WRONG_FIX_M = 0.3;

    /** One reference epoch. Without a position the solution is null and the errors are NaN. */
    public record Miss(long gpsNs, @Nullable Solution solution, double horizontalM, double verticalM) {
        public static Miss of(long gpsNs, Solution solution, Vector3 truthEcefM) {
            Vector3 errorNedM = LocalFrame.at(truthEcefM)
                    .offsetNedM(Geodetic.ofDegrees(solution.latDeg(), solution.lonDeg(), solution.heightM())
                            .ecefM());
            return new Miss(gpsNs, solution, hypot(errorNedM.x(), errorNedM.y()), abs(errorNedM.z()));
        }

        public boolean has(Carrier carrier) {
            return solution != null && solution.carrier() == carrier;
        }

        public boolean wrongFix() {
            return has(Carrier.FIXED) && hypot(horizontalM, verticalM) > WRONG_FIX_M;
        }

        boolean solved() {
            return solution != null;
        }

        boolean bounded() {
            return Double.isFinite(of(Solution::hplM) + of(Solution::vplM));
        }

        /** Whether an error is over its protection level. */
        boolean misleading() {
            return horizontalM > of(Solution::hplM) || verticalM > of(Solution::vplM);
        }

        double of(ToDoubleFunction<Solution> value) {
            return solution == null ? Double.NaN : value.applyAsDouble(solution);
        }
    }

    public static Score of(List<Solution> track, Truth truth) {
        NavigableMap<Long, Solution> fixes = new TreeMap<>();
        track.stream().filter(Solution::hasPosition).forEach(solution -> fixes.put(solution.gpsNs(), solution));
        List<Miss> misses = new ArrayList<>();
        truth.places().forEach((gpsNs, place) -> {
            Solution near = fixes.subMap(gpsNs - Truth.MATCH_NS, true, gpsNs + Truth.MATCH_NS, true).values().stream()
                    .min(Comparator.comparingLong(one -> abs(one.gpsNs() - gpsNs)))
                    .orElse(null);
            misses.add(
                    near == null ? new Miss(gpsNs, null, Double.NaN, Double.NaN) : Miss.of(gpsNs, near, place.ecefM()));
        });
        return new Score(misses);
    }

    /** The epochs of several runs together. */
    public static Score pooled(List<Score> scores) {
        return new Score(
                scores.stream().flatMap(score -> score.misses().stream()).toList());
    }

    public double[] values(ToDoubleFunction<Miss> value) {
        return misses.stream().mapToDouble(value).toArray();
    }

    public double meanM() {
        return mean(Miss::horizontalM);
    }

    /** Both errors within their limits in 68 % of the epochs. */
    boolean meetsSae() {
        Specification sae = Specification.SAE_J2945;
        return percent(miss -> miss.horizontalM() <= sae.horizontalM()) >= 68
                && percent(miss -> miss.verticalM() <= sae.verticalM()) >= 68;
    }

    /** By their columns' names, in order. */
    public Map<String, String> figures(List<Metric> metrics) {
        Map<String, String> figures = new LinkedHashMap<>();
        metrics.forEach(metric -> figures.put(metric.column(), metric.text(this)));
        return figures;
    }

    public Map<String, String> figures() {
        return figures(Metric.ALL);
    }

    double mean(ToDoubleFunction<Miss> value) {
        return solved(value).average().orElse(Double.NaN);
    }

    /** The value that this share of the solved epochs stays within. */
    double quantile(ToDoubleFunction<Miss> value, double share) {
        return Quantile.of(solved(value).toArray(), share);
    }

    double percent(Predicate<Miss> test) {
        return 100.0 * misses.stream().filter(test).count() / misses.size();
    }

    private DoubleStream solved(ToDoubleFunction<Miss> value) {
        return misses.stream().mapToDouble(value).filter(Double::isFinite);
    }

    /** For what only some epochs can pass or fail. NaN if there are none. */
    double percentAmong(Predicate<Miss> eligible, Predicate<Miss> test) {
        return 100 * percent(eligible.and(test)) / percent(eligible);
    }
}
