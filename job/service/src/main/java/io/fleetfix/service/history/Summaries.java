package io.fleetfix.service.history;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.service.support.SafeFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code steps.sql} and {@code summarise.sql} make of each hour and each day, kept so that a month needs no look at its epochs. They
 * are only a cache: a change to an hour's rows deletes its summary and its day's, and the next query makes them again.
 */
final class Summaries {

    static final long HOUR_MS = 3_600_000;

    /** The longest hole before an hour's first position that still counts. */
    private static final long LEAD_IN_MS = 600_000;

    /** Raise its number when the SQL changes. */
    private static final String FOLDER = "summaries-2";

    /** A row from before 0.3.0, which has no clock offset, is held against the default limits. */
    private static final String EPOCHS = """
            CREATE OR REPLACE TEMP VIEW epochs AS
            SELECT vehicle, epoch_ms(time_utc) AS ms, lat_deg, lon_deg, sqrt(vn_mps ** 2 + ve_mps ** 2) AS speed_mps,
                hpl_m, vpl_m, mode, sats_seen, cn0_dbhz, code_residual_m,
                usable AND (clock_offset_s IS NOT NULL OR (hpl_m <= %s AND vpl_m <= %s)) AS usable
            %s""";

    private static final String STEPS = """
            CREATE OR REPLACE TEMP TABLE steps (vehicle VARCHAR, ms BIGINT, at_lat_deg DOUBLE, at_lon_deg DOUBLE,
                square_row INTEGER, square_column INTEGER, way_m DOUBLE, cause VARCHAR)""";

    /** The first and last names of groups of vehicles whose epochs can be sorted in memory. */
    private static final String BATCHES = """
            SELECT min(vehicle), max(vehicle)
            FROM (SELECT vehicle, sum(count(*)) OVER (ORDER BY vehicle) AS total %s GROUP BY vehicle)
            GROUP BY total // 600000""";

    private static final String SUM = """
            CREATE OR REPLACE TEMP TABLE summary AS
            SELECT kind, vehicle, square_row, square_column, from_ms, cause, sum(way_m) AS way_m,
                sum(lat_sum) AS lat_sum, sum(lon_sum) AS lon_sum,
                max(to_ms) AS to_ms, arg_max(last_vehicle, to_ms) AS last_vehicle
            FROM %s GROUP BY ALL""";

    private final Path history;
    private final Database database;
    private final Path scratch;

    /** Fills the table {@code summary}. False if there is nothing to sum up. */
    private interface Maker {
        boolean make() throws IOException, SQLException;
    }

    /** @param scratch an empty folder, which the caller removes */
    Summaries(Path history, Database database, Path scratch) {
        this.history = history.toAbsolutePath();
        this.database = database;
        this.scratch = scratch;
    }

    /** Call it when rows of this span come or go. A summary that is being made loses its place first. */
    static void outdate(Path history, Span span) throws IOException {
        for (long hour = span.fromMs() / HOUR_MS; hour <= (span.toMs() + LEAD_IN_MS) / HOUR_MS; hour++) {
            for (Span period : List.of(period(hour * HOUR_MS, HOUR_MS), period(hour * HOUR_MS, Span.DAY_MS))) {
                Path kept = file(history, period);
                Files.deleteIfExists(Manifest.staged(kept));
                Files.deleteIfExists(kept);
            }
        }
    }

    /** The hours that may have rows, each by its start. */
    static NavigableSet<Long> hours(Path history, Span span) throws IOException {
        NavigableSet<Long> startsMs = new TreeSet<>();
        for (Manifest.Entry file : Manifest.filesOf(history, Table.SOLUTIONS)) {
            if (file.overlaps(span.fromMs(), span.toMs())) {
                LongStream.rangeClosed(
                                max(file.firstMs(), span.fromMs()) / HOUR_MS, min(file.lastMs(), span.toMs()) / HOUR_MS)
                        .forEach(hour -> startsMs.add(hour * HOUR_MS));
            }
        }
        return startsMs;
    }

    /** Fills the table {@code summary} for a span. False if it has no rows. */
    boolean load(Span span) throws IOException, SQLException {
        return sum(parts(span, true));
    }

    /** The files that together cover a span. Those that are not kept yet are made. */
    List<Path> parts(Span span, boolean byDays) throws IOException, SQLException {
        Set<Span> periods = new LinkedHashSet<>();
        for (long startMs : hours(history, span)) {
            Span day = period(startMs, Span.DAY_MS);
            periods.add(
                    byDays && span.contains(day.fromMs()) && span.contains(day.toMs())
                            ? day
                            : new Span(max(span.fromMs(), startMs), min(span.toMs(), startMs + HOUR_MS - 1)));
        }
        List<Path> parts = new ArrayList<>();
        for (Span period : periods) {
            if (Thread.currentThread().isInterrupted()) {
                throw new InterruptedIOException("the service is stopping");
            }
            long lengthMs = period.toMs() - period.fromMs() + 1;
            (lengthMs == Span.DAY_MS
                            ? kept(period, () -> sum(parts(period, false)))
                            : lengthMs == HOUR_MS
                                    ? kept(period, () -> summarise(period))
                                    : made(() -> summarise(period)))
                    .ifPresent(parts::add);
        }
        return parts;
    }

    /** Its place is taken before any row is read, so a change meanwhile shows in that the place is gone. */
    private Optional<Path> kept(Span period, Maker maker) throws IOException, SQLException {
        Path kept = file(history, period);
        if (Files.exists(kept)) {
            return Optional.of(kept);
        }
        if (!Files.isWritable(history)) {
            return made(maker);
        }
        Files.createDirectories(kept.getParent());
        Path staged = Manifest.staged(kept);
        Optional<Path> made = Optional.empty();
        try (FileChannel place = SafeFiles.tryLock(staged).orElse(null)) {
            Object identity = place == null ? null : identity(staged);
            made = made(maker);
            if (place != null && identity != null && made.isPresent()) {
                place.truncate(0);
                Files.copy(made.get(), Channels.newOutputStream(place));
                place.force(false);
                if (identity.equals(identity(staged))) {
                    Files.move(staged, kept, StandardCopyOption.ATOMIC_MOVE);
                }
            }
        } catch (NoSuchFileException outdatedAtTheLastMoment) {
            return made.isPresent() ? made : made(maker);
        }
        return made;
    }

    private static @Nullable Object identity(Path file) throws IOException {
        try {
            return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
        } catch (NoSuchFileException outdated) {
            return null;
        }
    }

    private Optional<Path> made(Maker maker) throws IOException, SQLException {
        if (!maker.make()) {
            return Optional.empty();
        }
        Path file = scratch.resolve(UUID.randomUUID().toString());
        database.writeParquet("FROM summary", file);
        return Optional.of(file);
    }

    private boolean sum(List<Path> parts) throws SQLException {
        if (!parts.isEmpty()) {
            database.execute(SUM.formatted(Database.scan(parts)));
        }
        return !parts.isEmpty();
    }

    private boolean summarise(Span span) throws IOException, SQLException {
        long fromMs = span.fromMs() - LEAD_IN_MS;
        List<Path> files = new History(history).paths(Table.SOLUTIONS, new Span(fromMs, span.toMs()));
        if (files.isEmpty()) {
            return false;
        }
        database.execute("SET VARIABLE from_ms = " + span.fromMs());
        database.execute(STEPS);
        String rows = "FROM " + Table.SOLUTIONS.scan(files) + " WHERE " + Database.during(fromMs, span.toMs());
        List<String> batches = new ArrayList<>();
        database.query(
                BATCHES.formatted(rows),
                row -> batches.add(rows + " AND vehicle BETWEEN " + Database.literal(row.getString(1)) + " AND "
                        + Database.literal(row.getString(2))));
        for (String batch : batches) {
            database.execute(EPOCHS.formatted(
                    Settings.DEFAULT.get(Settings.HORIZONTAL_LIMIT),
                    Settings.DEFAULT.get(Settings.VERTICAL_LIMIT),
                    batch));
            run("steps.sql");
        }
        run("summarise.sql");
        return true;
    }

    private void run(String script) throws IOException, SQLException {
        try (InputStream sql = Summaries.class.getResourceAsStream(script)) {
            database.execute(new String(sql.readAllBytes(), UTF_8));
        }
    }

    private static Span period(long withinMs, long lengthMs) {
        long fromMs = withinMs / lengthMs * lengthMs;
        return new Span(fromMs, fromMs + lengthMs - 1);
    }

    /** Not named {@code .parquet}, so that no search for history's files finds it. */
    private static Path file(Path history, Span period) {
        boolean day = period.toMs() - period.fromMs() > HOUR_MS;
        return history.resolve(FOLDER)
                .resolve(day ? "day-" + period.fromMs() / Span.DAY_MS : "hour-" + period.fromMs() / HOUR_MS);
    }
}
