package io.fleetfix.analysis.report;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.fleetfix.analysis.page.Page;
import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Table;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.GpsTime;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The page for one or more runs. */
public final class Report {
    /** A fleet's page shows this many vehicles in detail. */
    private static final int MAX_DETAILED = 8;

    private static final int MAX_ALERTS = 100;

    private final List<Run> runs;
    private final Function<String, @Nullable Truth> truths;
    private final Page page;

    /** @param truths each vehicle's reference, if it has one */
    public Report(List<Run> runs, Function<String, @Nullable Truth> truths) {
        this.runs = runs;
        this.truths = truths;
        page = new Page("Report on " + runs.stream().map(Run::name).collect(Collectors.joining(", ")));
    }

    /** Shows these vehicles in detail; if there are none, those with the largest protection levels. */
    public Page page(Set<String> wanted) {
        List<String> vehicles = runs.stream()
                .flatMap(run -> run.tracks().keySet().stream())
                .distinct()
                .toList();
        Map<String, List<Course>> courses = new LinkedHashMap<>();
        vehicles.forEach(vehicle -> courses.put(
                vehicle,
                runs.stream()
                        .filter(run -> run.tracks().containsKey(vehicle))
                        .map(run -> Course.of(run, vehicle, truths.apply(vehicle)))
                        .toList()));
        List<Map.Entry<String, List<Course>>> worstFirst = courses.entrySet().stream()
                .sorted(Comparator.comparingDouble(
                        entry -> -entry.getValue().get(0).levelM(0.95)))
                .toList();
        if (vehicles.size() > 1) {
            page.heading("Vehicles")
                    .table(Table.of(worstFirst.stream()
                            .flatMap(entry -> entry.getValue().stream())
                            .map(this::overview)
                            .toList()));
            page.text("Largest protection levels first."
                    + (wanted.isEmpty() && vehicles.size() > MAX_DETAILED
                            ? " The first " + MAX_DETAILED + " are shown below; --vehicle chooses others."
                            : ""));
            alerts("Alerts about the corrections and the whole fleet", alert -> !alert.hasNonNull("vehicle"));
        }
        Set<String> detailed = wanted.isEmpty()
                ? worstFirst.stream()
                        .limit(MAX_DETAILED)
                        .map(Map.Entry::getKey)
                        .collect(Collectors.toCollection(LinkedHashSet::new))
                : wanted;
        Map<Path, Map<String, List<Run.Use>>> uses = new HashMap<>();
        runs.forEach(run -> uses.put(run.folder(), run.uses(detailed)));
        for (String vehicle : detailed) {
            List<Course> own = requireNonNull(courses.get(vehicle));
            figures(vehicle, own);
            VehiclePlots plots = new VehiclePlots(own, truths.apply(vehicle));
            List<Plot> all = new ArrayList<>(plots.all());
            own.forEach(course -> all.add(plots.weights(
                    course, requireNonNull(uses.get(course.run().folder())).getOrDefault(vehicle, List.of()))));
            page.plots(all);
            if (uses.values().stream().noneMatch(byVehicle -> byVehicle.containsKey(vehicle))) {
                page.text("For each satellite's weight over time, run solve with --explain.");
            }
            alerts(
                    "Alerts of " + vehicle,
                    alert -> alert.hasNonNull("vehicle")
                            ? alert.path("vehicle").asText().equals(vehicle)
                            : vehicles.size() == 1);
        }
        return page;
    }

    private Map<String, String> overview(Course course) {
        Map<String, String> row = new LinkedHashMap<>();
        row.put("Vehicle", course.vehicle());
        if (runs.size() > 1) {
            row.put("Run", course.run().name());
        }
        row.putAll(course.facts());
        if (course.score() != null) {
            row.put("Horizontal error, mean (m)", Text.fixed(course.score().meanM(), 2));
            row.put("SAE J2945/1", verdict(course.score()));
        }
        return row;
    }

    /** A row for each figure, and a column for each run. */
    private void figures(String vehicle, List<Course> courses) {
        Map<String, List<String>> rows = new LinkedHashMap<>();
        BiConsumer<String, String> add =
                (name, value) -> rows.computeIfAbsent(name, any -> new ArrayList<>(List.of(name)))
                        .add(value);
        for (Course course : courses) {
            Score score = course.score();
            if (score != null) {
                add.accept(
                        "SAE J2945/1: 1.5 m horizontally and 3 m vertically, each in 68 % of epochs", verdict(score));
                Map<String, String> figures = score.figures();
                Metric.ALL.forEach(metric -> add.accept(metric.title(), figures.getOrDefault(metric.column(), "")));
            }
            course.facts().forEach(add);
        }
        page.heading(vehicle);
        page.text("From " + GpsTime.text(courses.get(0).track().get(0).gpsNs()) + ", GPS time. "
                + (courses.get(0).score() == null
                        ? "There is no reference, so the errors are unknown; give one with --truth."
                        : "Shares of errors are of all reference epochs, so an epoch without a position is a miss."));
        page.table(new Table(
                Stream.concat(Stream.of(""), courses.stream().map(course -> course.run()
                                .name()))
                        .toList(),
                List.copyOf(rows.values())));
    }

    private void alerts(String heading, Predicate<JsonNode> wanted) {
        List<Map<String, String>> rows = new ArrayList<>();
        for (Run run : runs) {
            List<JsonNode> own = run.alerts().stream().filter(wanted).toList();
            for (JsonNode alert : own.subList(0, min(MAX_ALERTS, own.size()))) {
                Map<String, String> row = new LinkedHashMap<>(runs.size() > 1 ? Map.of("Run", run.name()) : Map.of());
                row.put(
                        "GPS time",
                        GpsTime.text(GpsTime.ofWeek(
                                alert.path("gps_week").asInt(),
                                alert.path("gps_tow").asDouble())));
                Stream.of("Kind", "State", "Severity", "Message")
                        .forEach(column -> row.put(
                                column,
                                alert.path(column.toLowerCase(Locale.ROOT)).asText()));
                rows.add(row);
            }
            if (own.size() > MAX_ALERTS) {
                rows.add(Map.of("Message", "and " + (own.size() - MAX_ALERTS) + " more, in alerts.jsonl"));
            }
        }
        page.heading(heading);
        if (rows.isEmpty()) {
            page.text("None.");
        } else {
            page.table(Table.of(rows));
        }
    }

    private static String verdict(Score score) {
        return score.meetsSae() ? "met" : "NOT met";
    }
}
