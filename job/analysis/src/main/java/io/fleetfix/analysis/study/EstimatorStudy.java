package io.fleetfix.analysis.study;

import static java.lang.Math.min;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Series;
import io.fleetfix.analysis.report.Metric;
import io.fleetfix.analysis.report.Score;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.estimation.code.Estimator;
import io.fleetfix.positioning.estimation.code.Profile;
import io.fleetfix.positioning.join.config.Setting;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The accuracy, risk and time tables of the dissertation's sections 7.6 and 7.7, and what each part of DiagRAPS earns. */
public final class EstimatorStudy {
    private static final String DIAGRAPS = Setting.word(Estimator.DIAGRAPS);

    /** No epoch falls short of this specification, so the linear program adds no weight to the robust start's. */
    private static final String LOOSE_M = "100";

    private EstimatorStudy() {}

    /** Those of one family share a plot. */
    private record Variant(String name, String family, Settings settings) {}

    public static Findings run(Lab lab) {
        List<Variant> variants = variants(lab);
        List<Input> inputs = lab.drive().apply(0);
        Lab.Trial kalman = lab.solve(inputs, lab.with("kf"));
        List<Lab.Trial> trials = lab.each(variants, one -> lab.solve(inputs, one.settings()));

        List<Map<String, String>> rows = new ArrayList<>();
        for (int k = 0; k < variants.size(); k++) {
            Lab.Trial trial = trials.get(k);
            Map<String, String> row = Lab.row("estimator", variants.get(k).name());
            row.putAll(trial.score().figures(Metric.BASIC));
            long lower = IntStream.range(
                            0, min(trial.track().size(), kalman.track().size()))
                    .filter(i ->
                            trial.track().get(i).risk() < kalman.track().get(i).risk())
                    .count();
            row.put(
                    "risk_below_kf_pct",
                    Text.fixed(100.0 * lower / trial.track().size(), 1));
            row.put("cpu_us", Text.fixed(trial.cpuUsPerEpoch(), 0));
            row.putAll(trial.score().figures());
            rows.add(row);
        }
        List<Plot> plots = new ArrayList<>();
        plots.addAll(plots(
                "Horizontal error", "m", variants, trials, one -> one.score().values(Score.Miss::horizontalM)));
        plots.addAll(plots(
                "Vertical error", "m", variants, trials, one -> one.score().values(Score.Miss::verticalM)));
        plots.addAll(plots("Risk", "Risk", variants, trials, one -> one.track().stream()
                .mapToDouble(Solution::risk)
                .toArray()));
        return new Findings(
                "Each estimator runs over the whole drive with the same measurement model. \"Robust start alone\" sets the specification to 100 m, so the linear program has nothing to add. kf has neither part. mm, raim and ls have no prior, so their risk is not comparable with the filters'. cpu_us is the mean processor time for an epoch, warm-up included; it alone differs from run to run.",
                rows,
                List.of(),
                "estimator",
                plots);
    }

    private static List<Variant> variants(Lab lab) {
        List<Variant> variants = new ArrayList<>();
        for (String name :
                lab.estimators(Stream.of(Estimator.values()).map(Setting::word).toArray(String[]::new))) {
            Settings settings = lab.with(name);
            variants.add(new Variant(name, family(settings.get(Settings.ESTIMATOR)), settings));
        }
        if (!lab.chosen().isEmpty()) {
            return variants;
        }
        Settings whole = lab.with(DIAGRAPS);
        String family = "DiagRAPS's parts and options";
        Stream.of(Settings.MULTIPATH, Settings.DIFFERENCES)
                .forEach(option -> variants.add(
                        new Variant("diagraps with " + option.key(), family, whole.with(option.key(), "true"))));
        if (whole.get(Settings.PROFILE) != Profile.PAPER) {
            Settings loose =
                    whole.with(Settings.SPEC_HORIZONTAL.key(), LOOSE_M).with(Settings.SPEC_VERTICAL.key(), LOOSE_M);
            variants.add(new Variant("diagraps: robust start alone", family, loose));
        }
        return variants;
    }

    private static String family(Estimator estimator) {
        return switch (estimator) {
            case DIAGRAPS, DIAGRAPS_BINARY, DIAGRAPS_GLOBAL, RAPS -> "forms of RAPS";
            case KF, TD, NP -> "Kalman filters";
            case MM, RAIM, LS -> "estimators without a prior";
        };
    }

    /** A few curves to a plot, over the same axis, with the first variant on each to compare with. */
    private static List<Plot> plots(
            String what,
            String unit,
            List<Variant> variants,
            List<Lab.Trial> trials,
            Function<Lab.Trial, double[]> values) {
        List<double[]> all = trials.stream().map(values).toList();
        DoubleSummaryStatistics span = all.stream()
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isFinite)
                .summaryStatistics();
        boolean few = variants.size() <= 5;
        List<Plot> plots = new ArrayList<>();
        for (String family : few
                ? List.of("")
                : variants.stream().map(Variant::family).distinct().toList()) {
            Plot plot = new Plot(few ? what : what + ": " + family, unit, "% of epochs", Plot.Option.LOG_X)
                    .spanning(span.getMin(), span.getMax());
            IntStream.range(0, variants.size())
                    .filter(k -> few || k == 0 || variants.get(k).family().equals(family))
                    .forEach(k -> plot.add(Series.distribution(variants.get(k).name(), all.get(k))));
            plots.add(plot);
        }
        return plots;
    }
}
