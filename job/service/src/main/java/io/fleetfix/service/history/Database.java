package io.fleetfix.service.history;

import static java.lang.Math.max;
import static java.lang.Math.min;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.Collection;
import java.util.Properties;
import java.util.UUID;
import java.util.stream.Collectors;
import org.duckdb.DuckDBAppender;
import org.duckdb.DuckDBConnection;

/** DuckDB in this process. It holds no data of its own: it only writes and reads Parquet files. */
final class Database implements AutoCloseable {
    private static final long LAST_MS = Instant.parse("9999-12-31T00:00:00Z").toEpochMilli();

    private final DuckDBConnection connection;

    /** @param spill where a sort goes on that outgrows memory; made when it is needed, and removed afterwards */
    Database(Path spill) throws IOException, SQLException {
        DuckDbLibrary.require();
        Properties options = new Properties();
        options.put("autoinstall_known_extensions", "false");
        options.put("autoload_known_extensions", "false");
        options.put("threads", "1");
        options.put("memory_limit", "512MB");
        options.put(
                "temp_directory",
                spill.resolve("fleetfix-sort-" + UUID.randomUUID()).toString());
        options.put("jdbc_stream_results", "true");
        connection = DriverManager.getConnection("jdbc:duckdb:", options).unwrap(DuckDBConnection.class);
    }

    /** Takes one row of a result. */
    interface RowReader {
        void read(ResultSet row) throws SQLException;
    }

    static String literal(String text) {
        // The parser ends a statement at a NUL, and a Kafka key can hold one.
        return "('" + text.replace("'", "''").replace("\0", "' || chr(0) || '") + "')";
    }

    /** The condition that a row's time is in this span, with both ends. */
    static String during(long fromMs, long toMs) {
        return "time_utc BETWEEN " + time(fromMs) + " AND " + time(toMs);
    }

    /** These files as one table. A column that an earlier release did not write is null in its rows. */
    static String scan(Collection<Path> files) {
        return files.stream()
                .map(file -> literal(file.toString().replaceAll("[*?\\[]", "[$0]")))
                .collect(Collectors.joining(
                        ", ", "read_parquet([", "], union_by_name = true, hive_partitioning = false)"));
    }

    /** Gives the number of rows that it changed. */
    long execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
            return statement.getLargeUpdateCount();
        }
    }

    void query(String sql, RowReader reader) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            while (rows.next()) {
                reader.read(rows);
            }
        }
    }

    /**
     * Writes a query's result, and gives the number of its rows. A file's order makes Bloom filters needless. Parquet's
     * second version would be smaller, but splits numbers into byte streams, which Spark and fastparquet cannot read.
     */
    long writeParquet(String query, Path file) throws SQLException {
        return execute(
                "COPY (" + query + ") TO '" + file.toString().replace("'", "''")
                        + "' (FORMAT parquet, COMPRESSION zstd, COMPRESSION_LEVEL 1, WRITE_BLOOM_FILTER false, PARQUET_VERSION v1)");
    }

    DuckDBAppender appender(String table) throws SQLException {
        return connection.createAppender(table);
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }

    private static String time(long unixMs) {
        return "TIMESTAMPTZ '" + Instant.ofEpochMilli(max(0, min(LAST_MS, unixMs))) + "'";
    }
}
