package io.fleetfix.service.history;

import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;

/** Puts solutions into a history folder without a broker. */
public final class StoredHistory {

    private StoredHistory() {}

    public static History add(Path folder, List<Solution> solutions) throws IOException, SQLException {
        Files.createDirectories(folder);
        try (Database database = new Database(folder);
                PartitionWriter<Solution> writer = new PartitionWriter<>(folder, Table.SOLUTIONS, 0, database)) {
            for (Solution solution : solutions) {
                writer.add(solution, 0);
            }
            writer.commit("topic", 0, 0);
        }
        return new History(folder);
    }
}
