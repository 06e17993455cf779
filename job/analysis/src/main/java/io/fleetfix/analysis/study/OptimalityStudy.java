package io.fleetfix.analysis.study;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Table;
import io.fleetfix.analysis.report.Score;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.estimation.weighting.Selection;
import io.fleetfix.positioning.estimation.weighting.Weigher;
import io.fleetfix.positioning.join.run.Input;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The local optimum of binary DiagRAPS against the global one (dissertation, section 7.4). */
public final class OptimalityStudy {
    private static final double SAME = 1e-3;

    private OptimalityStudy() {}

    /** One update, solved both ways from the same prior. */
    private record Update(double localCost, double globalCost, double gap, double localMs, double globalMs) {}

    public static Findings run(Lab lab) {
        List<Input> inputs = lab.drive().apply(0);
        List<Update> updates = new ArrayList<>();
        List<String> names = List.of("diagraps-global", "diagraps-binary", "diagraps");
        List<Lab.Trial> trials = lab.each(
                names,
                name -> name.equals(names.get(0))
                        ? lab.solve(inputs, lab.with(name), comparing(lab, updates))
                        : lab.solve(inputs, lab.with(name)));

        List<Map<String, String>> rows = new ArrayList<>();
        Plot errors = new Plot("Distribution of the horizontal error, each with its own filter", "m", "% of epochs");
        for (int k = 0; k < names.size(); k++) {
            rows.add(Lab.row("estimator", names.get(k)));
            errors.addDistribution(names.get(k), trials.get(k).score().values(Score.Miss::horizontalM));
        }
        rows.get(0)
                .putAll(Lab.row(
                        "cost_mean",
                        mean(updates, Update::globalCost, 3),
                        "time_mean_ms",
                        mean(updates, Update::globalMs, 3),
                        "optimal_pct",
                        mean(updates, one -> one.gap() == 0 ? 100 : 0, 1),
                        "gap_mean",
                        mean(updates, Update::gap, 3)));
        rows.get(1)
                .putAll(Lab.row(
                        "cost_mean",
                        mean(updates, Update::localCost, 3),
                        "time_mean_ms",
                        mean(updates, Update::localMs, 3),
                        "optimal_pct",
                        mean(updates, one -> one.localCost() - one.globalCost() + one.gap() < SAME ? 100 : 0, 1),
                        "gap_mean",
                        mean(updates, one -> one.localCost() - one.globalCost() + one.gap(), 3)));
        IntStream.range(0, names.size())
                .forEach(k -> rows.get(k).putAll(trials.get(k).score().figures()));
        return new Findings(
                "At each update both optima are sought from the same prior, and the global one is carried on. A cost is risk plus penalty. optimal_pct is the share of updates proven optimal, and gap_mean how far the cost may lie above the optimum; the search stops at global.node_budget. The errors come from runs in which each estimator keeps its own filter.",
                Table.of(rows),
                List.of(
                        both("Cost", updates, Update::localCost, Update::globalCost),
                        both("Time (ms)", updates, Update::localMs, Update::globalMs),
                        errors));
    }

    private static Weigher comparing(Lab lab, List<Update> updates) {
        Weigher local = lab.with("diagraps-binary").weigher();
        Weigher global = lab.with("diagraps-global").weigher();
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
                        "local",
                        Plot.Style.LINE,
                        numbers,
                        updates.stream().mapToDouble(local).toArray())
                .add(
                        "global",
                        Plot.Style.LINE,
                        numbers,
                        updates.stream().mapToDouble(global).toArray());
    }

    private static String mean(List<Update> updates, ToDoubleFunction<Update> value, int decimals) {
        return Text.fixed(updates.stream().mapToDouble(value).average().orElse(Double.NaN), decimals);
    }
}
