package io.fleetfix.analysis.study;

import static java.lang.Math.min;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Table;
import io.fleetfix.analysis.report.Score;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.estimation.filter.Estimator;
import io.fleetfix.positioning.join.config.Setting;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The accuracy, risk and time tables of the dissertation's sections 7.6 and 7.7, for every estimator. */
public final class EstimatorStudy {
    private EstimatorStudy() {}

    public static Findings run(Lab lab) {
        Map<String, Settings> variants = new LinkedHashMap<>();
        lab.estimators(Stream.of(Estimator.values()).map(Setting::word).toArray(String[]::new))
                .forEach(name -> variants.put(name, lab.with(name)));
        if (lab.chosen().isEmpty()) {
            Stream.of(Settings.MULTIPATH, Settings.DIFFERENCES)
                    .forEach(setting -> variants.put(
                            "diagraps with " + setting.key(),
                            lab.with("diagraps").with(setting.key(), "true")));
        }
        List<Input> inputs = lab.drive().apply(0);
        Lab.Trial kalman = lab.solve(inputs, lab.with("kf"));
        List<String> names = List.copyOf(variants.keySet());
        List<Lab.Trial> trials = lab.each(List.copyOf(variants.values()), settings -> lab.solve(inputs, settings));

        List<Map<String, String>> rows = new ArrayList<>();
        Plot horizontal = new Plot("Distribution of the horizontal error", "m", "% of epochs", Plot.Option.LOG_X);
        Plot vertical = new Plot("Distribution of the vertical error", "m", "% of epochs", Plot.Option.LOG_X);
        Plot risk = new Plot("Distribution of the risk", "Risk", "% of epochs", Plot.Option.LOG_X);
        for (int k = 0; k < names.size(); k++) {
            Lab.Trial trial = trials.get(k);
            Map<String, String> row = Lab.row("estimator", names.get(k));
            row.putAll(trial.score().figures());
            long lower = IntStream.range(
                            0, min(trial.track().size(), kalman.track().size()))
                    .filter(i ->
                            trial.track().get(i).risk() < kalman.track().get(i).risk())
                    .count();
            row.put(
                    "risk_below_kf_pct",
                    Text.fixed(100.0 * lower / trial.track().size(), 1));
            row.put("cpu_us", Text.fixed(trial.cpuUsPerEpoch(), 0));
            rows.add(row);
            horizontal.addDistribution(names.get(k), trial.score().values(Score.Miss::horizontalM));
            vertical.addDistribution(names.get(k), trial.score().values(Score.Miss::verticalM));
            risk.addDistribution(
                    names.get(k),
                    trial.track().stream().mapToDouble(Solution::risk).toArray());
        }
        return new Findings(
                "Each estimator runs over the whole drive with the same measurement model. mm, raim and ls have no prior, so their risk is not comparable with the filters'. cpu_us is the mean processor time for an epoch, warm-up included; it alone differs from run to run.",
                Table.of(rows),
                List.of(horizontal, vertical, risk));
    }
}
