package io.fleetfix.service.history;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.duckdb.DuckDBAppender;
import org.jspecify.annotations.Nullable;

/** Gathers one partition's records, and stores those that history does not have yet. */
final class PartitionWriter<T extends Record> implements AutoCloseable {
    /** Two tags this close are of one epoch. */
    private static final long SAME_EPOCH_MS = 25;
    /** The late solution of a real epoch takes the place of the prediction that stood in for it. */
    private static final String SUPERSEDES = "solved.vehicle = predicted.vehicle AND solved.late AND NOT predicted.late"
            + " AND predicted.mode = 'predicted' AND round(1000 * abs((solved.gps_week - predicted.gps_week) * 604800.0"
            + " + solved.gps_tow - predicted.gps_tow)) <= " + SAME_EPOCH_MS;

    /** Files are found by true time, which is this near the tag: no pseudorange may be longer than 3.3 light-seconds. */
    private static final long MAX_CLOCK_OFFSET_MS = 4000;

    private static final int MAX_REMEMBERED_VEHICLES = 200_000;

    final PartitionFiles files;

    private final Table<T> table;
    private final Database database;
    private final String batch;
    private final DuckDBAppender appender;
    private final Map<Long, Span> days = new HashMap<>();
    /** A solution that is newer than all others of its vehicle is no repeat, so live rows need no look at the files. */
    private final Map<String, Long> newestMs = new HashMap<>();

    private final Set<String> mayRepeat = new HashSet<>();
    private @Nullable Span mayRepeatSpan;
    private long newestOfOthersMs;

    PartitionWriter(Path history, Table<T> table, int partition, Database database) throws IOException, SQLException {
        this.table = table;
        this.database = database;
        batch = table.name + "_" + partition;
        database.execute("CREATE OR REPLACE TABLE " + batch + " (" + table.definition() + ")");
        appender = database.appender(batch);
        files = new PartitionFiles(history, table, partition, database);
        forgetVehicles();
    }

    Class<T> type() {
        return table.type;
    }

    void add(T record, long offset) throws SQLException {
        table.append(record, offset, appender);
        String subject = table.subject.apply(record);
        long timeMs = table.time.apply(record).toEpochMilli();
        days.merge(timeMs / Span.DAY_MS, new Span(timeMs, timeMs), Span::union);
        long tagMs = record instanceof Solution solution ? GpsTime.toUnixMs(solution.gpsNs()) : timeMs;
        if (record instanceof Solution && tagMs > newestMs.getOrDefault(subject, newestOfOthersMs) + SAME_EPOCH_MS) {
            newestMs.put(subject, tagMs);
        } else {
            Span near = new Span(tagMs - MAX_CLOCK_OFFSET_MS, tagMs + MAX_CLOCK_OFFSET_MS);
            mayRepeatSpan = mayRepeatSpan == null ? near : mayRepeatSpan.union(near);
            mayRepeat.add(subject);
            newestMs.put(subject, max(tagMs, newestMs.getOrDefault(subject, newestOfOthersMs)));
        }
    }

    /** Stores what has been added, with the offset at which to go on. */
    void commit(String topicId, long nextOffset, long nowMs) throws IOException, SQLException {
        if (!days.isEmpty()) {
            appender.flush();
            if (mayRepeatSpan != null) {
                dropRepeats(mayRepeatSpan);
            }
            for (Span day : days.values()) {
                files.add("FROM " + batch + " WHERE " + Database.during(day.fromMs(), day.toMs()), day, 0, nowMs);
            }
            database.execute("TRUNCATE " + batch);
        }
        files.commit(topicId, nextOffset);
        days.clear();
        mayRepeat.clear();
        mayRepeatSpan = null;
        if (newestMs.size() > MAX_REMEMBERED_VEHICLES) {
            forgetVehicles();
        }
    }

    /** What has not been committed is dropped, and will be read again. */
    @Override
    public void close() throws IOException, SQLException {
        try (files) {
            appender.close();
        }
    }

    private void forgetVehicles() {
        newestMs.clear();
        newestOfOthersMs = files.committed().files().stream()
                .mapToLong(file -> file.lastMs() + MAX_CLOCK_OFFSET_MS)
                .max()
                .orElse(0);
    }

    private void dropRepeats(Span span) throws IOException, SQLException {
        String key = String.join(", ", table.key);
        String near = " WHERE " + Database.during(span.fromMs(), span.toMs());
        if (table.type == Solution.class) {
            near += mayRepeat.stream()
                    .map(Database::literal)
                    .collect(Collectors.joining(", ", " AND vehicle IN (", ")"));
            dropPredictions(span, near);
        }
        database.execute("DELETE FROM %1$s WHERE rowid NOT IN (SELECT min(rowid) FROM %1$s GROUP BY %2$s)"
                .formatted(batch, key));
        List<Manifest.Entry> stored = files.overlapping(span);
        if (!stored.isEmpty()) {
            String same = table.key.stream()
                    .map(name -> "ours." + name + " = theirs." + name)
                    .collect(Collectors.joining(" AND "));
            database.execute("DELETE FROM " + batch + " ours USING (SELECT " + key + " FROM " + files.scan(stored)
                    + near + ") theirs WHERE " + same);
        }
    }

    /** Removes each superseded prediction, whether it is in the batch or in a file. */
    private void dropPredictions(Span span, String near) throws IOException, SQLException {
        String drop = "DELETE FROM " + batch + " predicted USING %s solved WHERE " + SUPERSEDES;
        database.execute(drop.formatted(batch));
        List<Manifest.Entry> stored = files.overlapping(span);
        if (stored.isEmpty()) {
            return;
        }
        database.execute(drop.formatted("(FROM " + files.scan(stored) + near + ")"));
        for (Manifest.Entry file : stored) {
            String rows = "FROM " + files.scan(List.of(file));
            List<Boolean> outdated = new ArrayList<>();
            database.query(
                    "SELECT true FROM (" + rows + near + ") predicted, " + batch + " solved WHERE " + SUPERSEDES
                            + " LIMIT 1",
                    row -> outdated.add(true));
            if (!outdated.isEmpty()) {
                files.replace(
                        file,
                        "SELECT * " + rows + " ANTI JOIN (SELECT predicted.* " + rows
                                + " predicted, " + batch + " solved WHERE " + SUPERSEDES
                                + ") USING (vehicle, gps_week, gps_tow)");
            }
        }
    }
}
