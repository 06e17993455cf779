package io.fleetfix.service.history;

import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.SQLException;
import org.duckdb.DuckDBAppender;

/** Solutions or alerts in one Parquet file, with history's columns and order. */
public final class ParquetFile<T extends Record> implements Closeable {
    private final Path file;
    private final Table<T> table;
    private final Database database;
    private final DuckDBAppender rows;
    private long count;

    private ParquetFile(Path file, Table<T> table) throws IOException {
        this.file = file;
        this.table = table;
        try {
            database = new Database(Path.of(System.getProperty("java.io.tmpdir")));
            database.execute("CREATE TABLE results (" + table.definition() + ")");
            rows = database.appender("results");
        } catch (SQLException failure) {
            throw failure(failure);
        }
    }

    public static ParquetFile<Solution> ofSolutions(Path file) throws IOException {
        return new ParquetFile<>(file, Table.SOLUTIONS);
    }

    public static ParquetFile<Alert> ofAlerts(Path file) throws IOException {
        return new ParquetFile<>(file, Table.ALERTS);
    }

    public void add(T record) {
        try {
            table.append(record, count++, rows);
        } catch (SQLException failure) {
            throw new UncheckedIOException(failure(failure));
        }
    }

    /** Writes the file. Without this call there is none. */
    public void commit() throws IOException {
        try {
            rows.flush();
            database.writeParquet("FROM results ORDER BY " + table.order(), file.toAbsolutePath());
        } catch (SQLException failure) {
            throw failure(failure);
        }
    }

    @Override
    public void close() throws IOException {
        try (database) {
            rows.close();
        } catch (SQLException failure) {
            throw failure(failure);
        }
    }

    private IOException failure(SQLException failure) {
        return new IOException(file + ": " + failure.getMessage(), failure);
    }
}
