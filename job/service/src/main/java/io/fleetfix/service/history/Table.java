package io.fleetfix.service.history;

import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.lang.reflect.Constructor;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.duckdb.DuckDBAppender;
import org.jspecify.annotations.Nullable;

/**
 * How solutions or alerts lie in Parquet. The columns are the record's components and {@code time_utc}. The reports
 * of single signals are left out: they would more than double the size, and an export gives them again. Two columns at
 * the end hold their {@link SkyDigest}.
 */
final class Table<T extends Record> {
    private static final Set<String> LEFT_OUT = Set.of("signals", "phases");

    /** Columns keep their places, so those that are newer than {@code time_utc} follow it. */
    private static final String FIRST_AFTER_TIME = "along_track_pl_m";

    private static final String FILL_OLD_SOLUTIONS = "REPLACE (coalesce(along_track_pl_m, hpl_m) AS along_track_pl_m,"
            + " coalesce(cross_track_pl_m, hpl_m) AS cross_track_pl_m, coalesce(usable, mode <> 'none') AS usable)";

    static final Table<Solution> SOLUTIONS = new Table<>(
            "solutions", Solution.class, Solution::vehicle, Solution::time, List.of("vehicle", "gps_week", "gps_tow"));
    static final Table<Alert> ALERTS =
            new Table<>("alerts", Alert.class, Alert::subject, Alert::time, List.of("id", "state"));

    final String name;
    final Class<T> type;
    final Function<T, String> subject;
    final Function<T, Instant> time;
    /** The columns in which no two rows agree. A solution's true time is an estimate, so its tag identifies it. */
    final List<String> key;

    private final List<Column> components;
    private final List<Column> beforeTime;
    private final List<Column> afterTime;
    private final Constructor<T> constructor;

    private Table(
            String name, Class<T> type, Function<T, String> subject, Function<T, Instant> time, List<String> key) {
        this.name = name;
        this.type = type;
        this.subject = subject;
        this.time = time;
        this.key = key;
        components = Stream.of(type.getRecordComponents()).map(Column::of).toList();
        List<Column> stored = components.stream()
                .filter(column -> !LEFT_OUT.contains(column.name()))
                .toList();
        beforeTime = stored.stream()
                .takeWhile(column -> !column.name().equals(FIRST_AFTER_TIME))
                .toList();
        afterTime = stored.subList(beforeTime.size(), stored.size());
        try {
            constructor =
                    type.getConstructor(components.stream().map(Column::type).toArray(Class<?>[]::new));
        } catch (NoSuchMethodException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** Alerts also keep their offset as {@code sequence}, which orders a raising and a clearing of the same moment. */
    String definition() {
        return String.join(
                ", ",
                sqlTypes().entrySet().stream()
                        .map(column -> '"' + column.getKey() + "\" " + column.getValue())
                        .toList());
    }

    /** These files as one table with today's columns, whichever release wrote each. */
    String scan(Collection<Path> files) {
        String empty = sqlTypes().entrySet().stream()
                .map(column -> "NULL::" + column.getValue() + " AS \"" + column.getKey() + '"')
                .collect(Collectors.joining(", ", "SELECT ", " WHERE false"));
        return "(SELECT * " + (type == Solution.class ? FILL_OLD_SOLUTIONS : "") + " FROM (" + empty
                + " UNION ALL BY NAME FROM " + Database.scan(files) + "))";
    }

    private Map<String, String> sqlTypes() {
        Map<String, String> types = new LinkedHashMap<>();
        beforeTime.forEach(column -> types.put(column.name(), column.sqlType()));
        types.put("time_utc", "TIMESTAMPTZ");
        if (type == Alert.class) {
            types.put("sequence", "BIGINT");
        }
        afterTime.forEach(column -> types.put(column.name(), column.sqlType()));
        if (type == Solution.class) {
            types.put("cn0_dbhz", "DOUBLE");
            types.put("code_residual_m", "DOUBLE");
        }
        return types;
    }

    /** The order of a file's rows. */
    String order() {
        return type == Alert.class ? "vehicle, source, time_utc, sequence" : "vehicle, time_utc";
    }

    void append(T record, long offset, DuckDBAppender rows) throws SQLException {
        rows.beginRow();
        append(record, beforeTime, rows);
        rows.appendEpochMicros(time.apply(record).toEpochMilli() * 1000);
        if (type == Alert.class) {
            rows.append(offset);
        }
        append(record, afterTime, rows);
        if (record instanceof Solution solution) {
            appendTenths(SkyDigest.cn0DbHz(solution), rows);
            appendTenths(SkyDigest.codeResidualM(solution), rows);
        }
        rows.endRow();
    }

    private static void appendTenths(double value, DuckDBAppender rows) throws SQLException {
        if (Double.isNaN(value)) {
            rows.appendNull();
        } else {
            rows.append(Math.round(10 * value) / 10.0);
        }
    }

    private static void append(Record record, List<Column> columns, DuckDBAppender rows) throws SQLException {
        try {
            for (Column column : columns) {
                column.append(record, rows);
            }
        } catch (ReflectiveOperationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    T read(ResultSet row) throws SQLException {
        @Nullable Object[] values = new Object[components.size()];
        for (int i = 0; i < values.length; i++) {
            Column column = components.get(i);
            values[i] = LEFT_OUT.contains(column.name()) ? List.of() : column.read(row);
        }
        try {
            return constructor.newInstance(values);
        } catch (ReflectiveOperationException | IllegalArgumentException unusable) {
            throw new SQLException("a row is not one of " + name, unusable);
        }
    }
}
