package io.fleetfix.service.history;

import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.lang.reflect.Constructor;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.duckdb.DuckDBAppender;
import org.jspecify.annotations.Nullable;

/**
 * How solutions or alerts lie in Parquet. The columns are the record's components, then {@code time_utc}. The reports
 * of single signals are left out: they would more than double the size, and an export gives them again.
 */
final class Table<T extends Record> {
    private static final Set<String> LEFT_OUT = Set.of("signals", "phases");

    static final Table<Solution> SOLUTIONS =
            new Table<>("solutions", Solution.class, Solution::vehicle, Solution::time, List.of("vehicle", "time_utc"));
    static final Table<Alert> ALERTS =
            new Table<>("alerts", Alert.class, Alert::subject, Alert::time, List.of("id", "state"));

    final String name;
    final Class<T> type;
    final Function<T, String> subject;
    final Function<T, Instant> time;
    /** The columns in which no two rows agree. */
    final List<String> key;

    private final List<Column> components;
    private final List<Column> stored;
    private final Constructor<T> constructor;

    private Table(
            String name, Class<T> type, Function<T, String> subject, Function<T, Instant> time, List<String> key) {
        this.name = name;
        this.type = type;
        this.subject = subject;
        this.time = time;
        this.key = key;
        components = Stream.of(type.getRecordComponents()).map(Column::of).toList();
        stored = components.stream()
                .filter(column -> !LEFT_OUT.contains(column.name()))
                .toList();
        try {
            constructor =
                    type.getConstructor(components.stream().map(Column::type).toArray(Class<?>[]::new));
        } catch (NoSuchMethodException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** Alerts also keep their offset as {@code sequence}, which orders a raising and a clearing of the same moment. */
    String definition() {
        return stored.stream()
                        .map(column -> '"' + column.name() + "\" " + column.sqlType())
                        .collect(Collectors.joining(", "))
                + ", time_utc TIMESTAMPTZ" + (type == Alert.class ? ", sequence BIGINT" : "");
    }

    /** The order of a file's rows. */
    String order() {
        return type == Alert.class ? "vehicle, source, time_utc, sequence" : "vehicle, time_utc";
    }

    void append(T record, long offset, DuckDBAppender rows) throws SQLException {
        rows.beginRow();
        try {
            for (Column column : stored) {
                column.append(record, rows);
            }
        } catch (ReflectiveOperationException impossible) {
            throw new IllegalStateException(impossible);
        }
        rows.appendEpochMicros(time.apply(record).toEpochMilli() * 1000);
        if (type == Alert.class) {
            rows.append(offset);
        }
        rows.endRow();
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
