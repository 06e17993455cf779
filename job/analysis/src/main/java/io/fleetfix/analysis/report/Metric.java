package io.fleetfix.analysis.report;

import static java.lang.Math.sqrt;
import static java.lang.StrictMath.hypot;

import io.fleetfix.positioning.result.Solution;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** One figure of a {@link Score}: its column in a CSV file, and its name on a page. */
public record Metric(String column, String title, ToDoubleFunction<Score> value) {
    public static final List<Metric> ALL = List.of(
            new Metric("solved_pct", "Reference epochs with a position (%)", s -> s.percent(m -> m.solution() != null)),
            new Metric("he_mean_m", "Horizontal error, mean (m)", Score::meanM),
            new Metric(
                    "he_rms_m", "Horizontal error, RMS (m)", s -> sqrt(s.mean(m -> m.horizontalM() * m.horizontalM()))),
            new Metric(
                    "he_p95_m",
                    "Horizontal error, 95th percentile (m)",
                    s -> s.quantile(Score.Miss::horizontalM, 0.95)),
            new Metric("he_max_m", "Horizontal error, largest (m)", s -> s.quantile(Score.Miss::horizontalM, 1)),
            new Metric("he_1.0_pct", "Within 1 m horizontally (%)", s -> s.percent(m -> m.horizontalM() <= 1)),
            new Metric("he_1.5_pct", "Within 1.5 m horizontally (%)", s -> s.percent(m -> m.horizontalM() <= 1.5)),
            new Metric("ve_mean_m", "Vertical error, mean (m)", s -> s.mean(Score.Miss::verticalM)),
            new Metric("ve_rms_m", "Vertical error, RMS (m)", s -> sqrt(s.mean(m -> m.verticalM() * m.verticalM()))),
            new Metric("ve_max_m", "Vertical error, largest (m)", s -> s.quantile(Score.Miss::verticalM, 1)),
            new Metric("ve_3.0_pct", "Within 3 m vertically (%)", s -> s.percent(m -> m.verticalM() <= 3)),
            new Metric("hor_std_m", "Horizontal sigma, mean (m)", s -> s.mean(m -> m.of(Metric::sigmaM))),
            new Metric("ver_std_m", "Vertical sigma, mean (m)", s -> s.mean(m -> m.of(Solution::sigmaDM))),
            new Metric(
                    "he_within_sigma_pct",
                    "Horizontal error within its sigma (%)",
                    s -> s.percentOfSolved(m -> m.horizontalM() <= m.of(Metric::sigmaM))),
            new Metric(
                    "ve_within_sigma_pct",
                    "Vertical error within its sigma (%)",
                    s -> s.percentOfSolved(m -> m.verticalM() <= m.of(Solution::sigmaDM))),
            new Metric(
                    "over_pl_pct",
                    "An error over its protection level (%)",
                    s -> s.percentOfSolved(
                            m -> m.horizontalM() > m.of(Solution::hplM) || m.verticalM() > m.of(Solution::vplM))),
            new Metric("risk_mean", "Risk, mean", s -> s.mean(m -> m.of(Solution::risk))),
            new Metric("penalty_mean", "Penalty, mean", s -> s.mean(m -> m.of(Solution::penalty))));

    private static double sigmaM(Solution solution) {
        return hypot(solution.sigmaNM(), solution.sigmaEM());
    }
}
