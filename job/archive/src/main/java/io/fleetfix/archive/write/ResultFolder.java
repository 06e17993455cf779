package io.fleetfix.archive.write;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The folder that a run writes. Earlier results stay as they are until {@link #commit()} replaces them. */
public final class ResultFolder implements Results, Closeable {
    static final String SMOOTHED_INFIX = "smoothed.";

    private final Path folder;
    private final Path scratch;
    private final boolean explain;
    private final Set<TrackFormat> formats;
    private final Tracks solutions;
    private final Spool signals;
    private final Spool levels;
    private final Spool alerts;
    private final List<Path> extras = new ArrayList<>();
    private @Nullable Tracks smoothed;
    private Settings settings = Settings.DEFAULT;
    private long alertCount;

    /** The files that a caller may write itself. */
    public enum Extra {
        DRIVES("drives.csv"),
        SOLUTIONS_PARQUET("solutions.parquet"),
        ALERTS_PARQUET("alerts.parquet");

        final String fileName;

        Extra(String fileName) {
            this.fileName = fileName;
        }
    }

    public ResultFolder(Path folder, boolean explain, Set<TrackFormat> formats) {
        this.folder = folder;
        this.explain = explain;
        this.formats = formats;
        try {
            scratch = Files.createTempDirectory(Files.createDirectories(folder), ".unfinished-");
        } catch (IOException failure) {
            throw new BadInputException(
                    folder, Files.isRegularFile(folder) ? "is a file, not a folder" : "cannot be written to");
        }
        solutions = new Tracks(scratch, "solutions.csv", "", formats);
        signals = new Spool(scratch, "signals.csv", "");
        levels = new Spool(scratch, "levels.csv", "");
        alerts = new Spool(scratch, "alerts.jsonl", "");
    }

    @Override
    public void solution(Solution solution) {
        solutions.add(solution);
        if (explain) {
            signals.append(solution.vehicle(), solution.gpsNs(), Rows.signals(solution));
            levels.append(solution.vehicle(), solution.gpsNs(), Rows.levels(solution));
        }
    }

    /** A row of {@code smoothed.csv}. Without one there is no such file. */
    public void smoothed(Solution solution) {
        if (smoothed == null) {
            smoothed = new Tracks(scratch, "smoothed.csv", SMOOTHED_INFIX, formats);
        }
        smoothed.add(solution);
    }

    @Override
    public void alert(Alert alert) {
        // Several alerts can have one time, so they keep the order in which they came.
        // A later stage finds a weak antenna, so that comes in no fixed order with its vehicle's own alerts.
        String group =
                alert.kind() == AlertKind.WEAK_ANTENNA ? "antenna " : alert.vehicle() != null ? "vehicle " : "source ";
        alerts.append(group + alert.subject(), alertCount++, Rows.alert(alert));
    }

    @Override
    public void reject(String key, String reason) {
        // Rejects are counted in the summary; the records themselves are still in the user's files.
    }

    /** Leaves the settings that are not the defaults beside the results, in a file that {@code --config} takes. */
    public void record(Settings used) {
        settings = used;
    }

    /** Where to write this file before the commit, so that it takes its place together with the others. */
    public Path pathFor(Extra extra) {
        Path file = scratch.resolve(extra.fileName);
        extras.add(file);
        return file;
    }

    /** A folder for temporary files, on the results' own disk. It is removed at the end. */
    public Path scratch() {
        return scratch;
    }

    public void commit() throws IOException {
        List<Path> finished = new ArrayList<>(extras);
        finished.addAll(solutions.finish());
        finished.add(alerts.finish(""));
        if (explain) {
            finished.add(signals.finish(Rows.SIGNALS_HEADER));
            finished.add(levels.finish(Rows.LEVELS_HEADER));
        }
        if (smoothed != null) {
            finished.addAll(smoothed.finish());
        }
        if (!settings.values().isEmpty() && !SettingsFile.isUsersOwn(folder)) {
            finished.add(SettingsFile.write(scratch, settings));
        }
        for (Path stale : EarlierRun.files(folder)) {
            Files.deleteIfExists(stale);
        }
        for (Path file : finished) {
            Files.move(file, folder.resolve(file.getFileName()), StandardCopyOption.REPLACE_EXISTING);
        }
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> left = Files.walk(scratch)) {
            for (Path file : left.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
