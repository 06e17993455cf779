package io.fleetfix.analysis.study;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Series;
import io.fleetfix.analysis.report.Score;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.estimation.code.weighting.Selection;
import io.fleetfix.positioning.estimation.code.weighting.Weigher;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.setup.Positioners;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The local optimum of binary DiagRAPS against the global one (dissertation, section 7.4). */
public final class OptimalityStudy {
    private static final double SAME = 1e-3;
    private static final String GLOBAL = "diagraps-global";
    private static final String LOCAL = "diagraps-binary";

    private OptimalityStudy() {}

    /** One update, solved both ways from the same prior. */
    private record Update(double localCost, double globalCost, double gap, double localMs, double globalMs) {}

    public static Findings run(Lab lab) {
        List<Input> inputs = lab.drive().apply(0);
        List<Update> updates = new ArrayList<>();
        Lab.Trial global = lab.solve(inputs, lab.with(GLOBAL), comparing(lab, updates));
        List<String> names = lab.estimators(GLOBAL, LOCAL, "diagraps");
        List<Lab.Trial> trials =
                lab.each(names, name -> name.equals(GLOBAL) ? global : lab.solve(inputs, lab.with(name)));

        List<Map<String, String>> rows = new ArrayList<>();
        Plot errors = new Plot("Distribution of the horizontal error, each with its own filter", "m", "% of epochs");
        for (int k = 0; k < names.size(); k++) {
            Map<String, String> row = Lab.row("estimator", names.get(k));
            if (names.get(k).equals(GLOBAL)) {
                row.putAll(costs(updates, Update::globalCost, Update::globalMs, 0));
            } else if (names.get(k).equals(LOCAL)) {
                row.putAll(costs(updates, Update::localCost, Update::localMs, SAME));
            }
            row.putAll(trials.get(k).score().figures());
            rows.add(row);
            errors.add(Series.distribution(names.get(k), trials.get(k).score().values(Score.Miss::horizontalM)));
        }
        return new Findings(
                "At each update both optima are sought from the same prior, and the global one is carried on. A cost is risk plus penalty. optimal_pct is the share of updates proven optimal, and gap_mean how far the cost may lie above the optimum; the search stops at global.node_budget. Only these two have a cost to compare. The errors come from runs in which each estimator keeps its own filter.",
                rows,
                List.of(),
                "estimator",
                List.of(
                        both("Cost", updates, Update::localCost, Update::globalCost),
                        both("Time (ms)", updates, Update::localMs, Update::globalMs),
                        errors));
    }

    /** @param tolerance a cost that is at most this far above the proven bound counts as optimal */
    private static Map<String, String> costs(
            List<Update> updates, ToDoubleFunction<Update> cost, ToDoubleFunction<Update> timeMs, double tolerance) {
        ToDoubleFunction<Update> gap = one -> cost.applyAsDouble(one) - one.globalCost() + one.gap();
        return Lab.row(
                "cost_mean", mean(updates, cost, 3),
                "time_mean_ms", mean(updates, timeMs, 3),
                "optimal_pct", mean(updates, one -> gap.applyAsDouble(one) <= tolerance ? 100 : 0, 1),
                "gap_mean", mean(updates, gap, 3));
    }

    private static Weigher comparing(Lab lab, List<Update> updates) {
        Weigher local = Positioners.weigher(lab.with(LOCAL));
        Weigher global = Positioners.weigher(lab.with(GLOBAL));
        return problem -> {
            long startNs = System.nanoTime();
            Selection near = local.weigh(problem);
            long middleNs = System.nanoTime();
            Selection best = global.weigh(problem);
            updates.add(new Update(
                    near.risk() + near.penalty(),
                    best.risk() + best.penalty(),
                    best.gap(),
                    (middleNs - startNs) / 1e6,
                    (System.nanoTime() - middleNs) / 1e6));
            return best;
        };
    }

    private static Plot both(
            String what, List<Update> updates, ToDoubleFunction<Update> local, ToDoubleFunction<Update> global) {
        double[] numbers = IntStream.range(0, updates.size()).asDoubleStream().toArray();
        return new Plot(what + " of each update", "Update", what, Plot.Option.LOG_Y)
                .add(
                        LOCAL,
                        Series.Style.LINE,
                        numbers,
                        updates.stream().mapToDouble(local).toArray())
                .add(
                        GLOBAL,
                        Series.Style.LINE,
                        numbers,
                        updates.stream().mapToDouble(global).toArray());
    }

    private static String mean(List<Update> updates, ToDoubleFunction<Update> value, int decimals) {
        return Text.fixed(updates.stream().mapToDouble(value).average().orElse(Double.NaN), decimals);
    }
}
