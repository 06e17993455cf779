package io.fleetfix.analysis.report;

import io.fleetfix.analysis.page.Series;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of a {@link Course} once its track is let go.
 *
 * @param reference the files that it is scored against; empty for none
 * @param figures by their titles, in order
 * @param shares percentages of the epochs that {@code harm} counts, by their titles
 * @param dueS how long those epochs last
 * @param severityM the 95th percentile of the error, or without a reference of the protection level
 */
record CourseSummary(
        Course.Id id,
        long fromGpsNs,
        long toGpsNs,
        String reference,
        Map<String, String> figures,
        Map<String, Double> shares,
        double dueS,
        List<Stretch> stretches,
        FixLoss.Losses losses,
        Alerts.Log alerts,
        Harm harm,
        double severityM) {

    static final String EPOCHS = "Epochs";
    static final String POSITIONED = Metric.named("solved_pct").title();
    static final String VERDICT = "SAE J2945/1: 1.5 m horizontally and 3 m vertically, each in 68 % of epochs";
    static final String LEVEL_P95 = "Horizontal protection level, 95th percentile (m)";

    static final Comparator<CourseSummary> WORST_FIRST = Comparator.comparingDouble(
                    (CourseSummary one) -> one.harm.mean())
            .thenComparingInt(one -> one.alerts.critical())
            .thenComparingDouble(CourseSummary::severityM)
            .reversed();

    static CourseSummary of(Course course, Alerts.Log alerts) {
        List<Solution> track = course.track();
        Score score = course.score();
        Harm harm = Harm.of(course, alerts);
        List<Solution> counted = score == null
                ? track
                : score.misses().stream()
                        .map(Score.Miss::solution)
                        .filter(Objects::nonNull)
                        .toList();
        return new CourseSummary(
                course.id(),
                track.get(0).gpsNs(),
                track.get(track.size() - 1).gpsNs(),
                course.reference() == null ? "" : course.reference().files(),
                figures(counted, score, track.size()),
                shares(counted, harm.epochs()),
                harm.epochs() * Series.usualStep(course.unixS()),
                WorstStretches.of(course),
                FixLoss.in(course),
                alerts,
                harm,
                Quantile.of(
                        Arrays.stream(course.severityM())
                                .filter(Double::isFinite)
                                .toArray(),
                        0.95));
    }

    /** With its shares, as parts of a drive of this length. A reference sets the length by itself. */
    Map<String, String> figuresIn(double driveS) {
        double part = reference.isEmpty() && driveS > 0 ? dueS / driveS : 1;
        Map<String, String> all = new LinkedHashMap<>(figures);
        shares.forEach((title, percent) -> all.putIfAbsent(title, Text.fixed(part * percent, 2)));
        return all;
    }

    /** Why it stands where it does in a fleet's table; empty if nothing went wrong. */
    String trouble() {
        String size = (reference.isEmpty() ? "a level of up to " : "up to ")
                + Text.fixed(harm.worstM(), 0)
                + (reference.isEmpty() ? " m" : " m off");
        return Stream.of(
                        count(harm.misleading(), "epoch", " over the level or wrongly fixed"),
                        count(alerts.critical(), "critical alert", ""),
                        harm.worstM() > Harm.USELESS_M ? size : "",
                        count(harm.lost(), "epoch", " of " + harm.epochs() + " without a position"))
                .filter(text -> !text.isEmpty())
                .collect(Collectors.joining("; "));
    }

    private static Map<String, String> figures(List<Solution> counted, @Nullable Score score, int rows) {
        Map<String, String> figures = new LinkedHashMap<>();
        if (score != null) {
            figures.put(VERDICT, score.meetsSae() ? "met" : "NOT met");
            Metric.TOPICS.forEach(topic -> topic.metrics().forEach(one -> figures.put(one.title(), one.text(score))));
        }
        double[] levelsM = counted.stream()
                .mapToDouble(Solution::hplM)
                .filter(Double::isFinite)
                .toArray();
        figures.put(EPOCHS, Integer.toString(rows));
        figures.putIfAbsent(Metric.named("hpl_median_m").title(), Text.fixed(Quantile.of(levelsM, 0.5), 2));
        figures.put(LEVEL_P95, Text.fixed(Quantile.of(levelsM, 0.95), 2));
        return figures;
    }

    private static Map<String, Double> shares(List<Solution> counted, long epochs) {
        Map<String, Double> shares = new LinkedHashMap<>();
        BiConsumer<String, Predicate<Solution>> add = (title, test) ->
                shares.put(title, 100.0 * counted.stream().filter(test).count() / epochs);
        add.accept(POSITIONED, Solution::hasPosition);
        add.accept("With corrections (%)", one -> one.mode() == Mode.PPP || one.mode() == Mode.DGNSS);
        add.accept(Metric.named("fixed_pct").title(), one -> one.carrier() == Carrier.FIXED);
        add.accept(Metric.named("float_pct").title(), one -> one.carrier() == Carrier.FLOAT);
        add.accept("Specification met (%)", Solution::specMet);
        return shares;
    }

    private static String count(long number, String noun, String rest) {
        return number == 0 ? "" : number + " " + noun + (number == 1 ? "" : "s") + rest;
    }
}
