package io.fleetfix.analysis.report;

import static io.fleetfix.analysis.page.Cell.Better.HIGHER;
import static io.fleetfix.analysis.page.Cell.Better.LOWER;
import static io.fleetfix.analysis.page.Cell.Better.NEITHER;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.hypot;

import io.fleetfix.analysis.page.Cell;
import io.fleetfix.analysis.report.Score.Miss;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** One figure of a {@link Score}: its column in a CSV file, and its name on a page. */
public record Metric(String column, String title, Cell.Better better, ToDoubleFunction<Score> value) {

    /** Those of the dissertation's section 7.3, and the share of misleading protection levels. */
    public static final List<Metric> BASIC = List.of(
            new Metric("solved_pct", "With a position (%)", HIGHER, s -> s.percent(Miss::solved)),
            new Metric("he_mean_m", "Horizontal error, mean (m)", LOWER, Score::meanM),
            new Metric("he_rms_m", "Horizontal error, RMS (m)", LOWER, s -> rms(s, Miss::horizontalM)),
            new Metric(
                    "he_p95_m",
                    "Horizontal error, 95th percentile (m)",
                    LOWER,
                    s -> s.quantile(Miss::horizontalM, 0.95)),
            new Metric("he_max_m", "Horizontal error, largest (m)", LOWER, s -> s.quantile(Miss::horizontalM, 1)),
            within("1.0"),
            within("1.5"),
            new Metric("ve_mean_m", "Vertical error, mean (m)", LOWER, s -> s.mean(Miss::verticalM)),
            new Metric("ve_rms_m", "Vertical error, RMS (m)", LOWER, s -> rms(s, Miss::verticalM)),
            new Metric("ve_max_m", "Vertical error, largest (m)", LOWER, s -> s.quantile(Miss::verticalM, 1)),
            new Metric("ve_3.0_pct", "Within 3 m vertically (%)", HIGHER, s -> s.percent(m -> m.verticalM() <= 3)),
            new Metric("hor_std_m", "Horizontal sigma, mean (m)", NEITHER, s -> s.mean(m -> m.of(Metric::sigmaM))),
            new Metric("ver_std_m", "Vertical sigma, mean (m)", NEITHER, s -> s.mean(m -> m.of(Solution::sigmaDM))),
            new Metric(
                    "he_within_sigma_pct",
                    "Horizontal error within its sigma (%)",
                    NEITHER,
                    s -> s.percentAmong(Miss::solved, m -> m.horizontalM() <= m.of(Metric::sigmaM))),
            new Metric(
                    "ve_within_sigma_pct",
                    "Vertical error within its sigma (%)",
                    NEITHER,
                    s -> s.percentAmong(Miss::solved, m -> m.verticalM() <= m.of(Solution::sigmaDM))),
            new Metric(
                    "over_pl_pct",
                    "An error over its protection level (%)",
                    LOWER,
                    s -> s.percentAmong(Miss::bounded, Miss::misleading)),
            new Metric("risk_mean", "Risk, mean", NEITHER, s -> s.mean(m -> m.of(Solution::risk))),
            new Metric("penalty_mean", "Penalty, mean", NEITHER, s -> s.mean(m -> m.of(Solution::penalty))));

    private static final List<Metric> FURTHER = List.of(
            new Metric("he_median_m", "Horizontal error, median (m)", LOWER, s -> s.quantile(Miss::horizontalM, 0.5)),
            within("0.1"),
            within("0.3"),
            within("0.5"),
            within("3.0"),
            new Metric("fixed_pct", "Fixed (%)", HIGHER, s -> s.percent(m -> m.has(Carrier.FIXED))),
            new Metric("float_pct", "Float (%)", NEITHER, s -> s.percent(m -> m.has(Carrier.FLOAT))),
            new Metric(
                    "wrong_fix_pct",
                    "Fixes over 0.3 m off (%)",
                    LOWER,
                    s -> s.percent(m -> m.has(Carrier.FIXED)) == 0
                            ? 0
                            : s.percentAmong(m -> m.has(Carrier.FIXED), Miss::wrongFix)),
            new Metric(
                    "hpl_median_m",
                    "Horizontal protection level, median (m)",
                    NEITHER,
                    s -> s.quantile(m -> m.of(Solution::hplM), 0.5)),
            new Metric(
                    "he_over_hpl_pct",
                    "Horizontal error over its level (%)",
                    LOWER,
                    s -> s.percentAmong(Miss::bounded, m -> m.horizontalM() > m.of(Solution::hplM))),
            new Metric(
                    "ve_over_vpl_pct",
                    "Vertical error over its level (%)",
                    LOWER,
                    s -> s.percentAmong(Miss::bounded, m -> m.verticalM() > m.of(Solution::vplM))));

    /** In the order of a study's CSV file. */
    public static final List<Metric> ALL =
            Stream.concat(BASIC.stream(), FURTHER.stream()).toList();

    /** All of them by topic, for a page. */
    public static final List<Topic> TOPICS = List.of(
            topic("Horizontal error", "solved_pct he_mean_m he_rms_m he_median_m he_p95_m he_max_m"),
            topic("Epochs within a distance", "he_0.1_pct he_0.3_pct he_0.5_pct he_1.0_pct he_1.5_pct he_3.0_pct"),
            topic("Vertical error", "ve_mean_m ve_rms_m ve_max_m ve_3.0_pct"),
            topic(
                    "Carrier phase and protection levels",
                    "fixed_pct float_pct wrong_fix_pct hpl_median_m over_pl_pct he_over_hpl_pct ve_over_vpl_pct"),
            topic(
                    "Sigmas and risk",
                    "hor_std_m ver_std_m he_within_sigma_pct ve_within_sigma_pct risk_mean penalty_mean"));

    /** Figures that belong together. */
    public record Topic(String title, List<Metric> metrics) {}

    public static Metric named(String column) {
        return ALL.stream().filter(one -> one.column.equals(column)).findFirst().orElseThrow();
    }

    /** Quantiles of the error go to the millimetre, because a fixed solution's are that small. */
    public String text(Score score) {
        return Text.fixed(
                value.applyAsDouble(score), column.equals("he_median_m") || column.equals("he_p95_m") ? 3 : 2);
    }

    private static Topic topic(String title, String columns) {
        return new Topic(title, Stream.of(columns.split(" ")).map(Metric::named).toList());
    }

    private static Metric within(String metres) {
        double limitM = Double.parseDouble(metres);
        return new Metric(
                "he_" + metres + "_pct",
                "Within " + metres.replace(".0", "") + " m horizontally (%)",
                HIGHER,
                s -> s.percent(m -> m.horizontalM() <= limitM));
    }

    private static double rms(Score score, ToDoubleFunction<Miss> error) {
        return sqrt(score.mean(miss -> error.applyAsDouble(miss) * error.applyAsDouble(miss)));
    }

    private static double sigmaM(Solution solution) {
        return hypot(solution.sigmaNM(), solution.sigmaEM());
    }
}
