package io.fleetfix.analysis.study;

import static java.lang.StrictMath.log;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Series;
import io.fleetfix.analysis.report.Metric;
import io.fleetfix.analysis.report.Score;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.setup.Positioners;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** A random search for both filters' tuned numbers, which leaves out each recording in turn to test the choice. */
public final class TuningStudy {
    /** A draw with a larger share of misleading protection levels on any recording is not chosen. */
    private static final double MAX_OVER_LEVEL_PCT = 0.1;

    private TuningStudy() {}

    /** One draw on one recording. */
    record Result(double meanM, double overLevelPct) {}

    /** Takes two or more recordings, by their names. */
    public static Findings run(Map<String, Lab> sets, int drawCount, long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        List<Tuning> draws = new ArrayList<>(List.of(Tuning.DEFAULT));
        IntStream.range(0, drawCount).forEach(any -> draws.add(TunedNumbers.drawnAround(Tuning.DEFAULT, random)));
        List<String> names = List.copyOf(sets.keySet());
        List<List<Result>> results =
                sets.values().stream().map(lab -> results(lab, draws)).toList();

        List<Map<String, String>> rows = new ArrayList<>();
        Plot plot = new Plot(
                "Each draw's error, as a share of the default's", "On the other recordings", "On the one left out");
        for (int out = 0; out < names.size(); out++) {
            List<List<Result>> others = new ArrayList<>(results);
            List<Result> held = others.remove(out);
            int chosen = best(others);
            rows.add(row(names.get(out), chosen, others));
            rows.get(out)
                    .putAll(Lab.row(
                            "left_out_default_m", Text.fixed(held.get(0).meanM(), 3),
                            "left_out_chosen_m", Text.fixed(held.get(chosen).meanM(), 3),
                            "left_out_over_pl_pct", Text.fixed(held.get(chosen).overLevelPct(), 2)));
            rows.get(out).putAll(TunedNumbers.byName(draws.get(chosen)));
            plot.add(
                    names.get(out),
                    Series.Style.DOTS,
                    IntStream.range(0, draws.size())
                            .mapToDouble(draw -> ratio(others, draw))
                            .toArray(),
                    IntStream.range(0, draws.size())
                            .mapToDouble(draw -> ratio(List.of(held), draw))
                            .toArray());
        }
        int overall = best(results);
        rows.add(row("(none)", overall, results));
        rows.get(names.size()).putAll(TunedNumbers.byName(draws.get(overall)));
        return new Findings(
                "Draw 0 is the default. In each of the " + drawCount + " others, from seed " + seed
                        + ", every tuned number is from half to twice its default. Each row chooses the draw with the least error_ratio, which is the geometric mean of its mean horizontal errors over the default's, on all recordings but the one left out. A draw with more than 0.1 % of errors over a protection level on one of them is passed over. The last row chooses on all recordings.",
                rows,
                List.of("left_out"),
                "",
                List.of(plot));
    }

    /** @param results by recording, then by draw; the default is always eligible */
    static int best(List<List<Result>> results) {
        return IntStream.range(0, results.get(0).size())
                .filter(draw -> draw == 0
                        || results.stream().allMatch(set -> set.get(draw).overLevelPct() <= MAX_OVER_LEVEL_PCT))
                .boxed()
                .min(Comparator.comparingDouble(draw -> ratio(results, draw)))
                .orElseThrow();
    }

    private static double ratio(List<List<Result>> results, int draw) {
        return StrictMath.exp(results.stream()
                .mapToDouble(set -> log(set.get(draw).meanM() / set.get(0).meanM()))
                .average()
                .orElseThrow());
    }

    private static List<Result> results(Lab lab, List<Tuning> draws) {
        List<Input> inputs = lab.drive().apply(0);
        Settings settings = lab.settings();
        return lab.each(draws, tuning -> {
            Score score = lab.solve(
                            inputs,
                            settings,
                            Positioners.filterOptions(settings, Positioners.weigher(settings))
                                    .with(tuning))
                    .score();
            return new Result(score.meanM(), Metric.named("over_pl_pct").value().applyAsDouble(score));
        });
    }

    private static Map<String, String> row(String leftOut, int chosen, List<List<Result>> chosenOn) {
        return Lab.row(
                "left_out",
                leftOut,
                "draw",
                Integer.toString(chosen),
                "error_ratio",
                Text.fixed(ratio(chosenOn, chosen), 3));
    }
}
