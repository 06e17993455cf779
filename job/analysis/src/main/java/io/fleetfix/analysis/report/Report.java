package io.fleetfix.analysis.report;

import static java.util.Objects.requireNonNull;

import io.fleetfix.analysis.page.Cell;
import io.fleetfix.analysis.page.Page;
import io.fleetfix.archive.csv.Csv;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.result.Solution;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The page for one or more runs. It keeps a summary of every vehicle, and the tracks of those that it plots. */
public final class Report {
    /** A fleet's page has plots for this many drives. */
    private static final int MAX_DETAILED = 8;

    private static final int MAX_ALERTS = 100;

    private static final List<String> FLEET_FIGURES = List.of(
            CourseSummary.EPOCHS,
            CourseSummary.POSITIONED,
            Metric.named("fixed_pct").title(),
            Metric.named("float_pct").title(),
            CourseSummary.LEVEL_P95,
            Metric.named("he_mean_m").title());

    private final Map<Run, Tracks> tracks = new LinkedHashMap<>();
    private final Map<Path, Alerts> alerts = new HashMap<>();
    private final Map<Course.Id, CourseSummary> summaries = new HashMap<>();
    private final Map<Course.Id, References.Match> matches;
    private final Set<String> wanted;

    /** A vehicle without a track. */
    private record Absent(Run run, String vehicle, String cause) {}

    /**
     * Reads and scores the runs.
     *
     * @param referencesNear given a time of the first run, which dates a reference that has only times of day
     * @param wanted the vehicles to plot; if there are none, the worst are
     */
    public Report(List<Run> runs, LongFunction<List<References.Given>> referencesNear, Set<String> wanted) {
        this.wanted = wanted;
        runs.forEach(run -> tracks.put(run, new Tracks(run.solutions())));
        List<References.Given> given =
                referencesNear.apply(requireNonNull(tracks.get(runs.get(0))).firstGpsNs());
        Stream.concat(
                        wanted.stream(),
                        given.stream().map(References.Given::vehicle).filter(Objects::nonNull))
                .forEach(this::requireKnown);
        References references = new References(given);
        eachTrack(any -> true, (id, track) -> {
            references.offer(id, track);
            summarise(Course.of(id, track, null));
        });
        matches = references.matches();
        eachTrack(matches::containsKey, (id, track) -> summarise(Course.of(id, track, matches.get(id))));
    }

    public Page page() {
        Page page =
                new Page("Report on " + tracks.keySet().stream().map(Run::name).collect(Collectors.joining(", ")));
        List<DriveSection> drives = drives();
        List<DriveSection> detailed = wanted.isEmpty()
                ? drives.stream().limit(MAX_DETAILED).toList()
                : drives.stream()
                        .filter(drive -> wanted.contains(drive.vehicle()))
                        .toList();
        List<Absent> absent = absent();
        if (drives.size() > 1 || !absent.isEmpty()) {
            fleet(page, absent, drives, detailed.size());
            criticalAlerts(page, drives);
        }
        if (drives.size() > 1) {
            sourceAlerts(page);
        }
        Map<Course.Id, DriveSection.Detail> details = details(detailed);
        Function<CourseSummary, Causes> causes = causes(details);
        for (DriveSection drive : detailed) {
            drive.writeFully(
                    page,
                    causes,
                    drive.runs().stream()
                            .map(run -> requireNonNull(details.get(run.id())))
                            .toList());
        }
        if (drives.size() == 1) {
            sourceAlerts(page);
        }
        drives.stream().filter(drive -> !detailed.contains(drive)).forEach(drive -> drive.writeBriefly(page, causes));
        return page;
    }

    private void requireKnown(String vehicle) {
        if (tracks.values().stream().noneMatch(one -> one.vehicles().contains(vehicle))) {
            throw new BadInputException(vehicle, "the results hold no vehicle of this name");
        }
    }

    private void eachTrack(Predicate<Course.Id> which, BiConsumer<Course.Id, List<Solution>> reader) {
        tracks.forEach((run, file) ->
                file.each(vehicles(run, which), (vehicle, track) -> reader.accept(new Course.Id(run, vehicle), track)));
    }

    private Set<String> vehicles(Run run, Predicate<Course.Id> which) {
        return requireNonNull(tracks.get(run)).vehicles().stream()
                .filter(vehicle -> which.test(new Course.Id(run, vehicle)))
                .collect(Collectors.toSet());
    }

    private void summarise(Course course) {
        summaries.put(
                course.id(),
                CourseSummary.of(
                        course, alerts(course.id().run()).of(course.id().vehicle())));
    }

    private Alerts alerts(Run run) {
        return alerts.computeIfAbsent(run.beside(Alerts.FILE), Alerts::new);
    }

    /** The worst first. Runs of one vehicle are one drive if they overlap in time. */
    private List<DriveSection> drives() {
        Map<String, List<List<CourseSummary>>> byVehicle = new TreeMap<>();
        tracks.forEach((run, file) -> file.vehicles().forEach(vehicle -> {
            CourseSummary summary = requireNonNull(summaries.get(new Course.Id(run, vehicle)));
            List<List<CourseSummary>> own = byVehicle.computeIfAbsent(vehicle, any -> new ArrayList<>());
            own.stream()
                    .filter(drive -> drive.stream()
                            .anyMatch(other ->
                                    other.fromGpsNs() <= summary.toGpsNs() && other.toGpsNs() >= summary.fromGpsNs()))
                    .findFirst()
                    .ifPresentOrElse(drive -> drive.add(summary), () -> own.add(new ArrayList<>(List.of(summary))));
        }));
        List<DriveSection> drives = new ArrayList<>();
        byVehicle.forEach((vehicle, own) -> own.forEach(runs -> drives.add(new DriveSection(
                own.size() == 1
                        ? vehicle
                        : vehicle + " in " + runs.get(0).id().run().name(),
                "drive-" + (drives.size() + 1),
                runs))));
        drives.sort(Comparator.comparing(DriveSection::worst, CourseSummary.WORST_FIRST));
        return drives;
    }

    private Map<Course.Id, DriveSection.Detail> details(List<DriveSection> detailed) {
        Set<Course.Id> ids = detailed.stream()
                .flatMap(drive -> drive.runs().stream())
                .map(CourseSummary::id)
                .collect(Collectors.toSet());
        Map<Course.Id, DriveSection.Detail> details = new HashMap<>();
        eachTrack(
                ids::contains,
                (id, track) -> details.put(
                        id,
                        new DriveSection.Detail(
                                Course.of(id, track, matches.get(id)),
                                new SatelliteLog(),
                                alerts(id.run()).of(null).episodes())));
        return details;
    }

    /** Reads each file of signals once, for every vehicle's causes and for the plots. */
    private Function<CourseSummary, Causes> causes(Map<Course.Id, DriveSection.Detail> details) {
        Map<Course.Id, Causes> causes = new HashMap<>();
        Map<Path, Map<String, List<SignalEpochs.Reader>>> readers = new HashMap<>();
        summaries.forEach((id, run) -> {
            List<SignalEpochs.Reader> own = readers.computeIfAbsent(Causes.signals(run), any -> new HashMap<>())
                    .computeIfAbsent(id.vehicle(), any -> new ArrayList<>());
            own.addAll(causes.computeIfAbsent(id, any -> new Causes(run)).readers());
            if (details.containsKey(id)) {
                own.add(details.get(id).satellites());
            }
        });
        readers.keySet().removeIf(Files::notExists);
        readers.forEach(SignalEpochs::read);
        return run -> requireNonNull(causes.get(run.id()));
    }

    /** The drives that failed, and the vehicles that only alerts tell of. */
    private List<Absent> absent() {
        Map<Path, Run> folders = new LinkedHashMap<>();
        tracks.keySet().forEach(run -> folders.putIfAbsent(run.beside("drives.csv"), run));
        List<Absent> absent = new ArrayList<>();
        folders.forEach((table, run) -> {
            Map<String, String> causes = new TreeMap<>();
            alerts(run)
                    .vehicles()
                    .forEach(vehicle -> causes.put(
                            vehicle,
                            "No epoch"
                                    + alerts(run).of(vehicle).episodes().stream()
                                            .findFirst()
                                            .map(alert -> ": " + alert.message())
                                            .orElse("")));
            if (Files.exists(table)) {
                CsvRows.read(table, row -> {
                    if (row.has("status") && row.text("status").equals("failed")) {
                        causes.put(Csv.original(row.text("drive")), "Failed: " + Csv.original(row.text("cause")));
                    }
                });
            }
            causes.keySet().removeAll(requireNonNull(tracks.get(run)).vehicles());
            causes.forEach((vehicle, cause) -> absent.add(new Absent(run, vehicle, cause)));
        });
        return absent;
    }

    private void fleet(Page page, List<Absent> absent, List<DriveSection> drives, int detailed) {
        List<String> figures = FLEET_FIGURES.stream()
                .filter(name -> summaries.values().stream()
                        .anyMatch(one -> one.figuresIn(0).containsKey(name)))
                .toList();
        List<List<Cell>> rows = new ArrayList<>();
        for (Absent one : absent) {
            List<Cell> row = new ArrayList<>(whose(Cell.of(one.vehicle()), one.run()));
            row.add(Cell.alarm(one.cause()));
            figures.forEach(name -> row.add(Cell.of("")));
            rows.add(row);
        }
        drives.forEach(drive -> drive.runs().forEach(run -> {
            List<Cell> row = new ArrayList<>(whose(drive, run));
            row.add(Cell.alarm(run.trouble()));
            figures.forEach(name -> row.add(Cell.of(drive.figuresOf(run).getOrDefault(name, ""))));
            rows.add(row);
        }));
        page.heading("Vehicles")
                .text(
                        "The worst come first. Misleading positions weigh most, then time without a position or under a critical alert, then the size of the error or the protection level."
                                + (detailed < drives.size()
                                        ? " " + detailed + " of the " + drives.size()
                                                + " have plots below; --vehicle chooses others."
                                        : ""))
                .table(
                        Cell.all(Stream.of(Stream.of(whoseTitles()), Stream.of("Trouble"), figures.stream())
                                .flatMap(part -> part)),
                        rows);
    }

    /** Each vehicle's first, so that one noisy vehicle does not crowd out the others. */
    private void criticalAlerts(Page page, List<DriveSection> drives) {
        List<List<Cell>> rows = new ArrayList<>();
        Set<Alerts.Log> shown = new HashSet<>();
        drives.forEach(drive -> drive.runs().stream()
                .filter(run -> shown.add(run.alerts()))
                .forEach(run -> run.alerts().episodes().stream()
                        .filter(Alerts.Episode::critical)
                        .findFirst()
                        .ifPresent(alert -> rows.add(AlertTables.row(whose(drive, run), alert)))));
        if (!rows.isEmpty()) {
            page.heading("Each vehicle's first critical alert").table(AlertTables.titles(whoseTitles()), rows);
        }
    }

    private void sourceAlerts(Page page) {
        Set<Alerts.Log> shown = new HashSet<>();
        for (Run run : tracks.keySet()) {
            Alerts.Log log = alerts(run).of(null);
            if (log.total() > 0 && shown.add(log)) {
                page.heading("Alerts about the corrections and the whole fleet"
                        + (tracks.size() > 1 ? " in " + run.name() : ""));
                AlertTables.write(page, log, MAX_ALERTS);
            }
        }
    }

    private List<Cell> whose(DriveSection drive, CourseSummary run) {
        return whose(Cell.link(drive.vehicle(), drive.anchor()), run.id().run());
    }

    private List<Cell> whose(Cell vehicle, Run run) {
        return tracks.size() > 1 ? List.of(vehicle, Cell.key(run.name())) : List.of(vehicle);
    }

    private String[] whoseTitles() {
        return tracks.size() > 1 ? new String[] {"Vehicle", "Run"} : new String[] {"Vehicle"};
    }
}
