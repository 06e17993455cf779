package io.fleetfix.archive.write;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The folder that a run writes. Earlier results stay as they are until {@link #commit()} replaces them. */
public final class ResultFolder implements Results, Closeable {
    private final Path folder;
    private final Path scratch;
    private final boolean explain;
    private final Spool solutions;
    private final Spool signals;
    private final Spool alerts;
    private final Map<TrackFormat, Spool> tracks = new EnumMap<>(TrackFormat.class);
    private final Map<String, TrackFormat.Period> periods = new HashMap<>();

    private Settings settings = Settings.DEFAULT;

    public ResultFolder(Path folder, boolean explain, Set<TrackFormat> formats) {
        this.folder = folder;
        this.explain = explain;
        try {
            scratch = Files.createTempDirectory(Files.createDirectories(folder), ".unfinished-");
        } catch (IOException failure) {
            throw new BadInputException(
                    folder, Files.isRegularFile(folder) ? "is a file, not a folder" : "cannot be written to");
        }
        solutions = new Spool(scratch, "solutions.csv");
        signals = new Spool(scratch, "signals.csv");
        alerts = new Spool(scratch, "alerts.jsonl");
        formats.forEach(format -> tracks.put(format, new Spool(scratch, Text.word(format))));
    }

    @Override
    public void solution(Solution solution) {
        solutions.append(solution.vehicle(), Rows.solution(solution));
        if (explain) {
            signals.append(solution.vehicle(), Rows.signals(solution));
        }
        boolean first = !periods.containsKey(solution.vehicle());
        if (solution.hasPosition()) {
            periods.merge(
                    solution.vehicle(),
                    new TrackFormat.Period(solution.time(), solution.time()),
                    TrackFormat.Period::with);
        }
        tracks.forEach((format, spool) -> spool.append(solution.vehicle(), format.row(solution, first)));
    }

    @Override
    public void alert(Alert alert) {
        alerts.append((alert.vehicle() != null ? "vehicle " : "source ") + alert.subject(), Rows.alert(alert));
    }

    @Override
    public void reject(String key, String reason) {
        // Rejects are counted in the summary; the records themselves are still in the user's files.
    }

    /** Leaves the settings that are not the defaults beside the results, in a file that {@code --config} takes. */
    public void record(Settings used) {
        settings = used;
    }

    public void commit() throws IOException {
        List<Path> finished = new ArrayList<>(List.of(solutions.finish(Rows.SOLUTIONS_HEADER), alerts.finish("")));
        if (explain) {
            finished.add(signals.finish(Rows.SIGNALS_HEADER));
        }
        for (Map.Entry<TrackFormat, Spool> track : tracks.entrySet()) {
            TrackFormat format = track.getKey();
            finished.addAll(track.getValue()
                    .finishEach(vehicle -> format.opening(vehicle, periods.get(vehicle)), format.closing()));
        }
        if (!settings.values().isEmpty() && !SettingsFile.isUsersOwn(folder)) {
            finished.add(SettingsFile.write(scratch, settings));
        }
        for (Path stale : EarlierRun.files(folder)) {
            Files.delete(stale);
        }
        for (Path file : finished) {
            Files.move(file, folder.resolve(file.getFileName()), StandardCopyOption.REPLACE_EXISTING);
        }
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> left = Files.list(scratch)) {
            for (Path file : left.toList()) {
                Files.delete(file);
            }
        }
        Files.delete(scratch);
    }
}
