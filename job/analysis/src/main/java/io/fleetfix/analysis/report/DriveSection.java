package io.fleetfix.analysis.report;

import io.fleetfix.analysis.page.Cell;
import io.fleetfix.analysis.page.Page;
import io.fleetfix.analysis.page.Plot;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The part of a report about one drive: one vehicle, in all runs that cover the same time.
 *
 * @param anchor what the fleet's table links to
 */
record DriveSection(String title, String anchor, List<CourseSummary> runs) {
    /** How many alerts and lost fixes are listed. */
    private static final int BRIEF_ROWS = 5;

    private static final int FULL_ROWS = 100;

    /** The figures that stand first. The others follow the plots. */
    private static final List<String> HEADLINES = Stream.concat(
                    Stream.of("Reference", CourseSummary.VERDICT, CourseSummary.POSITIONED),
                    Stream.of(
                                    "he_mean_m",
                                    "he_p95_m",
                                    "he_max_m",
                                    "fixed_pct",
                                    "float_pct",
                                    "wrong_fix_pct",
                                    "hpl_median_m",
                                    "over_pl_pct")
                            .map(column -> Metric.named(column).title()))
            .toList();

    /** What only a section with plots needs of one run. */
    record Detail(Course course, SatelliteLog satellites, List<Alerts.Episode> sourceAlerts) {}

    String vehicle() {
        return runs.get(0).id().vehicle();
    }

    CourseSummary worst() {
        return runs.stream().min(CourseSummary.WORST_FIRST).orElseThrow();
    }

    /** A run's figures. Shares are of the whole drive, also for a run that covers only a part. */
    Map<String, String> figuresOf(CourseSummary run) {
        return run.figuresIn(
                runs.stream().mapToDouble(CourseSummary::dueS).max().orElseThrow());
    }

    void writeBriefly(Page page, Function<CourseSummary, Causes> causes) {
        introduce(page);
        runs.forEach(run -> causes.apply(run).write(page, suffix(run), BRIEF_ROWS));
        alerts(page, BRIEF_ROWS);
    }

    /** @param details one for each run, in their order */
    void writeFully(Page page, Function<CourseSummary, Causes> causes, List<Detail> details) {
        introduce(page);
        List<Course> courses = details.stream().map(Detail::course).toList();
        TimePlots overTime = new TimePlots(courses, runs.get(0).stretches());
        figures(page, HEADLINES::contains);
        List<Plot> maps = new ArrayList<>();
        List<Plot> stack = new ArrayList<>(overTime.errors());
        List<Plot> weights = new ArrayList<>();
        Set<Alerts.Log> shown = new HashSet<>();
        for (int k = 0; k < runs.size(); k++) {
            Detail detail = details.get(k);
            Course course = detail.course();
            causes.apply(runs.get(k)).write(page, suffix(runs.get(k)), FULL_ROWS);
            maps.add(ErrorPlots.map(course, runs.get(k).stretches(), overTime.suffix(course)));
            maps.add(ErrorPlots.fixes(course, overTime.suffix(course)));
            stack.add(overTime.states(course));
            // A smoothed run shares its alerts and its signals with the forward one.
            if (shown.add(runs.get(k).alerts())) {
                List<Alerts.Episode> episodes =
                        new ArrayList<>(runs.get(k).alerts().episodes());
                episodes.addAll(detail.sourceAlerts());
                stack.add(overTime.alerts(course, episodes));
                weights.add(overTime.weights(course, detail.satellites()));
            }
        }
        if (details.stream()
                .anyMatch(detail -> detail.satellites().bySatellite().isEmpty())) {
            page.text("For each satellite's residual and weight, run solve with --explain.");
        }
        maps.addAll(ErrorPlots.distributions(courses));
        stack.addAll(weights);
        stack.addAll(overTime.others());
        page.plots(maps).subheading("Over time");
        page.text(
                "Times are in UTC. The numbered bands are the worst stretches" + overTime.suffix(courses.get(0)) + ".");
        page.stack(stack);
        alerts(page, FULL_ROWS);
        figures(page.subheading("More figures"), name -> !HEADLINES.contains(name));
    }

    private void introduce(Page page) {
        long toGpsNs = runs.stream().mapToLong(CourseSummary::toGpsNs).max().orElseThrow();
        long fromGpsNs = runs.stream().mapToLong(CourseSummary::fromGpsNs).min().orElseThrow();
        String references = runs.stream()
                .map(CourseSummary::reference)
                .filter(name -> !name.isEmpty())
                .distinct()
                .collect(Collectors.joining(" and "));
        page.section(title, anchor)
                .text("From " + Clock.text(fromGpsNs) + " to " + Clock.text(toGpsNs) + " UTC. "
                        + (references.isEmpty()
                                ? "There is no reference, so the errors are unknown; give one with --truth."
                                : "The reference is " + references
                                        + ". Shares are of all its epochs, so an epoch without a position is a miss."));
    }

    /** A row for each figure, and a column for each run. */
    private void figures(Page page, Predicate<String> which) {
        List<List<Cell>> rows = new ArrayList<>();
        if (which.test("Reference")
                && runs.stream().map(CourseSummary::reference).distinct().count() > 1) {
            rows.add(row("Reference", Cell.Better.NEITHER, CourseSummary::reference));
        }
        runs.stream()
                .sorted(Comparator.comparing(run -> run.reference().isEmpty()))
                .flatMap(run -> figuresOf(run).keySet().stream())
                .distinct()
                .filter(which)
                .forEach(name ->
                        rows.add(row(name, better(name), run -> figuresOf(run).getOrDefault(name, ""))));
        page.comparison(
                Stream.concat(
                                Stream.of(Cell.of("")),
                                runs.stream().map(run -> Cell.key(run.id().run().name())))
                        .toList(),
                rows);
    }

    private List<Cell> row(String name, Cell.Better better, Function<CourseSummary, String> value) {
        List<String> coverage = runs.stream()
                .map(run -> figuresOf(run).getOrDefault(CourseSummary.POSITIONED, ""))
                .toList();
        return Stream.concat(
                        Stream.of(Cell.of(name)),
                        Cell.ranked(runs.stream().map(value).toList(), better, coverage).stream())
                .toList();
    }

    private static Cell.Better better(String title) {
        return Metric.ALL.stream()
                .filter(metric -> metric.title().equals(title))
                .map(Metric::better)
                .findFirst()
                .orElse(Cell.Better.NEITHER);
    }

    private String suffix(CourseSummary run) {
        return runs.size() > 1 ? " in " + run.id().run().name() : "";
    }

    private void alerts(Page page, int most) {
        Set<Alerts.Log> shown = new HashSet<>();
        for (CourseSummary run : runs) {
            if (run.alerts().total() > 0 && shown.add(run.alerts())) {
                page.subheading("Alerts" + suffix(run));
                AlertTables.write(page, run.alerts(), most);
            }
        }
        if (shown.isEmpty()) {
            page.text(
                    runs.stream().allMatch(run -> Files.exists(run.id().run().beside(Alerts.FILE)))
                            ? "It raised no alert."
                            : "Its alerts are unknown, because the results have no " + Alerts.FILE + ".");
        }
    }
}
