package io.fleetfix.cli;

import io.fleetfix.archive.write.ResultFolder;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.history.ParquetFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A run's result folder, with the Parquet files that history's writer adds to it. */
final class ResultFiles implements Results, Closeable {
    final ResultFolder folder;

    private @Nullable ParquetFile<Solution> solutions;
    private @Nullable ParquetFile<Alert> alerts;

    ResultFiles(Path out, Settings settings, Set<OutputFormat> formats) throws IOException {
        folder = new ResultFolder(out, settings.get(Settings.EXPLAIN), OutputFormat.tracks(formats));
        folder.record(settings);
        try {
            if (formats.contains(OutputFormat.PARQUET)) {
                solutions = ParquetFile.ofSolutions(folder.pathFor(ResultFolder.Extra.SOLUTIONS_PARQUET));
                alerts = ParquetFile.ofAlerts(folder.pathFor(ResultFolder.Extra.ALERTS_PARQUET));
            }
        } catch (IOException failure) {
            close();
            throw failure;
        }
    }

    @Override
    public void solution(Solution solution) {
        folder.solution(solution);
        if (solutions != null) {
            solutions.add(solution);
        }
    }

    @Override
    public void alert(Alert alert) {
        folder.alert(alert);
        if (alerts != null) {
            alerts.add(alert);
        }
    }

    @Override
    public void reject(String key, String reason) {
        folder.reject(key, reason);
    }

    void commit() throws IOException {
        if (solutions != null && alerts != null) {
            solutions.commit();
            alerts.commit();
        }
        folder.commit();
    }

    @Override
    @SuppressWarnings("try") // The resources are here only to be closed, each whatever becomes of the others.
    public void close() throws IOException {
        try (folder;
                Closeable first = solutions;
                Closeable second = alerts) {
            solutions = null;
            alerts = null;
        }
    }
}
