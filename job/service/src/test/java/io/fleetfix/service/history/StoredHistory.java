package io.fleetfix.service.history;

import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;

/** Puts solutions and alerts into a history folder without a broker. */
public final class StoredHistory {

    private StoredHistory() {}

    public static History add(Path folder, List<Solution> solutions) throws IOException, SQLException {
        return add(folder, Table.SOLUTIONS, solutions);
    }

    public static History addAlerts(Path folder, List<Alert> alerts) throws IOException, SQLException {
        return add(folder, Table.ALERTS, alerts);
    }

    private static <T extends Record> History add(Path folder, Table<T> table, List<T> rows)
            throws IOException, SQLException {
        Files.createDirectories(folder);
        try (Database database = new Database(folder);
                PartitionWriter<T> writer = new PartitionWriter<>(folder, table, 0, database)) {
            for (T row : rows) {
                writer.add(row, 0);
            }
            writer.commit("topic", 0, 0);
        }
        return new History(folder);
    }
}
