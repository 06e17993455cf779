package io.fleetfix.analysis.report;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of a {@link Course} once its track is let go.
 *
 * @param reference the files that it is scored against; empty for none
 * @param figures by their titles, in order
 * @param misleading epochs with an error over its protection level, or with a wrong fix
 * @param severityM the 95th percentile of the error, or without a reference of the protection level
 */
record CourseSummary(
        Course.Id id,
        long fromGpsNs,
        long toGpsNs,
        String reference,
        Map<String, String> figures,
        List<Stretch> stretches,
        Alerts.Log alerts,
        long lostEpochs,
        long misleading,
        double severityM) {

    static final String EPOCHS = "Epochs";
    static final String POSITIONED = "With a position (%)";
    static final String VERDICT = "SAE J2945/1: 1.5 m horizontally and 3 m vertically, each in 68 % of epochs";
    static final String LEVEL_P95 = "Horizontal protection level, 95th percentile (m)";

    /** What must not be relied on comes first, then what is missing, then what is imprecise. */
    static final Comparator<CourseSummary> WORST_FIRST = Comparator.comparing(
                    (CourseSummary one) -> one.alerts.critical() + one.misleading > 0)
            .thenComparingLong(CourseSummary::lostEpochs)
            .thenComparingDouble(CourseSummary::severityM)
            .reversed();

    static CourseSummary of(Course course, Alerts.Log alerts) {
        List<Solution> track = course.track();
        Score score = course.score();
        return new CourseSummary(
                course.id(),
                track.get(0).gpsNs(),
                track.get(track.size() - 1).gpsNs(),
                course.reference() == null ? "" : course.reference().files(),
                figures(track, score),
                Stretch.worst(course),
                alerts,
                track.stream().filter(one -> !one.hasPosition()).count(),
                score == null
                        ? 0
                        : score.misses().stream()
                                .filter(miss -> miss.misleading() || miss.wrongFix())
                                .count(),
                Quantile.of(
                        Arrays.stream(course.severityM())
                                .filter(Double::isFinite)
                                .toArray(),
                        0.95));
    }

    /** Why it stands where it does in a fleet's table; empty if nothing went wrong. */
    String trouble() {
        return String.join(
                "; ",
                Stream.of(
                                count(alerts.critical(), "critical alert", ""),
                                count(misleading, "epoch", " over the level or wrongly fixed"),
                                count(lostEpochs, "epoch", " without a position"))
                        .filter(text -> !text.isEmpty())
                        .toList());
    }

    /** With a reference, a figure that both can give is the score's, which is of the reference's epochs. */
    private static Map<String, String> figures(List<Solution> track, @Nullable Score score) {
        Map<String, String> figures = new LinkedHashMap<>();
        if (score != null) {
            figures.put(VERDICT, score.meetsSae() ? "met" : "NOT met");
            Metric.TOPICS.forEach(topic -> topic.metrics().forEach(one -> figures.put(one.title(), one.text(score))));
        }
        double[] levelsM = track.stream()
                .mapToDouble(Solution::hplM)
                .filter(Double::isFinite)
                .toArray();
        figures.put(EPOCHS, Integer.toString(track.size()));
        figures.put(POSITIONED, percent(track, Solution::hasPosition));
        figures.put("With corrections (%)", percent(track, one -> one.mode() == Mode.PPP || one.mode() == Mode.DGNSS));
        figures.putIfAbsent(Metric.named("fixed_pct").title(), percent(track, one -> one.carrier() == Carrier.FIXED));
        figures.putIfAbsent(Metric.named("float_pct").title(), percent(track, one -> one.carrier() == Carrier.FLOAT));
        figures.put("Specification met (%)", percent(track, Solution::specMet));
        figures.putIfAbsent(Metric.named("hpl_median_m").title(), Text.fixed(Quantile.of(levelsM, 0.5), 2));
        figures.put(LEVEL_P95, Text.fixed(Quantile.of(levelsM, 0.95), 2));
        return figures;
    }

    private static String percent(List<Solution> track, Predicate<Solution> test) {
        return Text.fixed(100.0 * track.stream().filter(test).count() / track.size(), 2);
    }

    private static String count(long number, String noun, String rest) {
        return number == 0 ? "" : number + " " + noun + (number == 1 ? "" : "s") + rest;
    }
}
