package io.fleetfix.analysis.study;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Series;
import io.fleetfix.analysis.report.Quantile;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Correction and position error as corrections come later and later (Rahman and others, section VIII). */
public final class LatencyStudy {
    private static final double[] LATENCIES_S = {0, 10, 30, 60, 100, 200, 300, 400, 500, 600, 700, 800};

    private LatencyStudy() {}

    public static Findings run(Lab lab) {
        CorrectionHistory history = new CorrectionHistory(lab.drive().apply(0), lab.settings());
        if (history.errorsM(0).length == 0) {
            throw new BadInputException("latency", "needs a base station or SSR corrections to delay");
        }
        List<Double> latenciesS = Arrays.stream(LATENCIES_S).boxed().toList();
        List<double[]> errorsM = latenciesS.stream().map(history::errorsM).toList();
        double[] meansM = errorsM.stream()
                .mapToDouble(all -> Arrays.stream(all).average().orElse(Double.NaN))
                .toArray();
        double[] largeM =
                errorsM.stream().mapToDouble(all -> Quantile.of(all, 0.95)).toArray();
        Plot position = new Plot("Position error", "Latency (s)", "Mean horizontal error (m)");
        List<Map<String, String>> rows = new ArrayList<>();
        for (String name : lab.ownEstimators()) {
            List<Lab.Trial> trials =
                    lab.each(latenciesS, latencyS -> lab.solve(lab.drive().apply(latencyS), lab.with(name)));
            for (int k = 0; k < trials.size(); k++) {
                List<Solution> track = trials.get(k).track();
                Map<String, String> row = Lab.row(
                        "estimator",
                        name,
                        "latency_s",
                        Text.fixed(LATENCIES_S[k], 0),
                        "correction_error_mean_m",
                        Text.fixed(meansM[k], 3),
                        "correction_error_p95_m",
                        Text.fixed(largeM[k], 3));
                row.put(
                        "corrected_pct",
                        Text.fixed(
                                100.0
                                        * track.stream()
                                                .filter(one -> !one.source().isEmpty())
                                                .count()
                                        / track.size(),
                                1));
                row.putAll(trials.get(k).score().figures());
                rows.add(row);
            }
            position.add(
                    name,
                    Series.Style.CURVE,
                    LATENCIES_S,
                    trials.stream().mapToDouble(trial -> trial.score().meanM()).toArray());
        }
        return new Findings(
                "The base's or the SSR stream's records arrive this much later. The correction error is how far the old correction, carried forward, lies from the present one; for SSR it is the clock's. Where the corrections have expired or have not begun, positions go on without them, which corrected_pct shows.",
                rows,
                List.of("latency_s"),
                "estimator",
                List.of(
                        new Plot("Correction error", "Latency (s)", "m")
                                .add("mean", Series.Style.CURVE, LATENCIES_S, meansM)
                                .add("95th percentile", Series.Style.CURVE, LATENCIES_S, largeM),
                        position));
    }
}
