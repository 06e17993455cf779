package io.fleetfix.service.history;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Queries over a history folder. They need no broker, and may run while the folder is being written. */
public record History(Path folder) {
    /**
     * Some of one vehicle's solutions, oldest first.
     *
     * @param total how many the span holds
     * @param stepMs each solution is the worst of a stretch this long; 0 if none was left out for that
     * @param next where the following page begins; null on the last
     */
    public record Track(
            List<Solution> solutions,
            long total,
            long stepMs,
            @Nullable Instant next) {}

    /** Which alerts are wanted. A null matches all. */
    public record AlertFilter(
            @Nullable String vehicle,
            @Nullable String source,
            @Nullable String satellite,
            @Nullable String kind) {
        public static AlertFilter ofVehicle(String vehicle) {
            return new AlertFilter(vehicle, null, null, null);
        }

        private String sql() {
            return (vehicle == null ? "" : " AND vehicle = " + Database.literal(vehicle))
                    + (source == null ? "" : " AND source = " + Database.literal(source))
                    + (satellite == null ? "" : " AND list_contains(satellites, " + Database.literal(satellite) + ")")
                    + (kind == null ? "" : " AND kind = " + Database.literal(kind));
        }
    }

    /** Passes on all that happened in a span, in each vehicle's order. Without vehicles, also the sources' alerts. */
    public void read(Set<String> vehicles, Span span, Results results) throws IOException {
        String whose = vehicles.isEmpty()
                ? ""
                : vehicles.stream().map(Database::literal).collect(Collectors.joining(", ", " AND vehicle IN (", ")"));
        Set<Long> days = new TreeSet<>();
        files(Table.SOLUTIONS, span).forEach(file -> days.add(file.day()));
        // Day by day, so that no sort is larger than one.
        for (long day : days) {
            Span part = new Span(max(span.fromMs(), day * Span.DAY_MS), min(span.toMs(), (day + 1) * Span.DAY_MS - 1));
            select(Table.SOLUTIONS, part, rows -> rows + whose + " ORDER BY vehicle, time_utc", results::solution);
        }
        select(Table.ALERTS, span, rows -> rows + whose + " ORDER BY sequence", results::alert);
    }

    /** The first solutions of a span. */
    public Track page(String vehicle, Span span, int limit) throws IOException {
        List<Solution> rows = new ArrayList<>();
        select(Table.SOLUTIONS, span, all -> all + of(vehicle) + " ORDER BY time_utc LIMIT " + (limit + 1), rows::add);
        Instant next = rows.size() > limit ? rows.remove(limit).time() : null;
        return new Track(
                rows, next == null ? rows.size() : max(extent(vehicle, span).rows(), rows.size()), 0, next);
    }

    /** A whole span in at most so many solutions. Each is the least trustworthy of its stretch, so no trouble is hidden. */
    public Track thinned(String vehicle, Span span, int points) throws IOException {
        Extent extent = extent(vehicle, span);
        Span filled = extent.span();
        long stepMs = extent.rows() <= points ? 0 : (filled.toMs() - filled.fromMs()) / points + 1;
        String worst = " QUALIFY row_number() OVER (PARTITION BY (epoch_ms(time_utc) - " + filled.fromMs() + ") // "
                + max(1, stepMs)
                + " ORDER BY usable, spec_met, hpl_m DESC NULLS FIRST, time_utc) = 1 ORDER BY time_utc";
        List<Solution> rows = new ArrayList<>();
        select(Table.SOLUTIONS, filled, all -> all + of(vehicle) + worst, rows::add);
        return new Track(rows, extent.rows(), stepMs, null);
    }

    /** The vehicles that used a source in a span, by name. */
    public List<String> usersOf(String source, Span span) throws IOException {
        List<String> vehicles = new ArrayList<>();
        query(
                Table.SOLUTIONS,
                span,
                rows -> "SELECT DISTINCT vehicle " + rows + " AND source = " + Database.literal(source)
                        + " ORDER BY vehicle",
                row -> vehicles.add(row.getString(1)));
        return vehicles;
    }

    /** The raisings and clearings of a span, oldest first. */
    public List<Alert> alerts(AlertFilter filter, Span span, long skipped, int limit) throws IOException {
        List<Alert> alerts = new ArrayList<>();
        select(
                Table.ALERTS,
                span,
                rows -> rows + filter.sql() + " ORDER BY time_utc, sequence LIMIT " + limit + " OFFSET " + skipped,
                alerts::add);
        return alerts;
    }

    /** The alerts that had been raised before this moment, and not cleared before it. */
    public List<Alert> openAt(AlertFilter filter, long unixMs, int limit) throws IOException {
        // The first release's clearings have no id in common with their raisings, so the two are matched by subject.
        String latest = " QUALIFY row_number() OVER (PARTITION BY vehicle, source, kind, satellites"
                + " ORDER BY time_utc DESC, sequence DESC) = 1 AND state = 'raised' ORDER BY time_utc, sequence LIMIT ";
        List<Alert> alerts = new ArrayList<>();
        select(Table.ALERTS, new Span(0, unixMs - 1), rows -> rows + filter.sql() + latest + limit, alerts::add);
        return alerts;
    }

    private record Extent(long rows, Span span) {}

    private Extent extent(String vehicle, Span span) throws IOException {
        List<Extent> found = new ArrayList<>(List.of(new Extent(0, span)));
        query(
                Table.SOLUTIONS,
                span,
                rows -> "SELECT count(*), epoch_ms(min(time_utc)), epoch_ms(max(time_utc)) " + rows + of(vehicle),
                row -> found.set(0, new Extent(row.getLong(1), new Span(row.getLong(2), row.getLong(3)))));
        return found.get(0);
    }

    private static String of(String vehicle) {
        return " AND vehicle = " + Database.literal(vehicle);
    }

    private <T extends Record> void select(Table<T> table, Span span, UnaryOperator<String> sql, Consumer<T> out)
            throws IOException {
        query(table, span, sql, row -> out.accept(table.read(row)));
    }

    /**
     * A merge may remove a file while it is being read, and the query then starts again. Every query sorts or sums,
     * so it has read all its files before it gives its first row.
     *
     * @param sql makes the query from the {@code FROM} and {@code WHERE} clauses of the span's rows
     */
    private void query(Table<?> table, Span span, UnaryOperator<String> sql, Database.RowReader reader)
            throws IOException {
        for (List<Path> paths = paths(table, span); !paths.isEmpty(); ) {
            try (Database database = new Database(Path.of(System.getProperty("java.io.tmpdir")))) {
                database.query(
                        sql.apply(
                                "FROM " + table.scan(paths) + " WHERE " + Database.during(span.fromMs(), span.toMs())),
                        reader);
                return;
            } catch (SQLException failure) {
                List<Path> now = paths(table, span);
                if (new HashSet<>(now).containsAll(paths)) {
                    throw failure(failure);
                }
                paths = now;
            }
        }
    }

    IOException failure(SQLException failure) {
        return new IOException(
                folder + ": "
                        + String.valueOf(failure.getMessage())
                                .lines()
                                .findFirst()
                                .orElse(""),
                failure);
    }

    List<Path> paths(Table<?> table, Span span) throws IOException {
        return files(table, span).stream()
                .map(file -> file.locate(folder.toAbsolutePath()))
                .toList();
    }

    private List<Manifest.Entry> files(Table<?> table, Span span) throws IOException {
        return Manifest.filesOf(folder, table).stream()
                .filter(file -> file.overlaps(span.fromMs(), span.toMs()))
                .toList();
    }
}
