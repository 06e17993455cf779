package io.fleetfix.cli;

import io.fleetfix.archive.feed.Archive;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.ResultFolder;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.export.ExportArchive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code solve} and {@code replay} share: all but the way from inputs to results. */
abstract class ArchiveCommand extends Subcommand {
    @Mixin
    InputFlags inputs = new InputFlags();

    @Option(
            names = "--drives",
            paramLabel = "DIR",
            description =
                    "In place of the files: each folder in DIR is one vehicle, with its own navigation, base and corrections")
    @Nullable
    Path drives;

    @Mixin
    EngineFlags engine = new EngineFlags();

    @Option(names = "--out", paramLabel = "DIR", description = "Where solutions.csv and alerts.jsonl go")
    @Nullable
    Path out;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            split = ",",
            description = "Also write parquet, or a file for each vehicle: pos, nmea, gpx, kml, geojson")
    Set<OutputFormat> formats = EnumSet.noneOf(OutputFormat.class);

    abstract void run(Settings settings, Iterator<Input> feed, Results results, ProgressBar bar) throws IOException;

    /** The same for a command that can also give smoothed solutions, with a folder for its temporary files. */
    void run(
            Settings settings,
            Iterator<Input> feed,
            Results results,
            Consumer<Solution> smoothed,
            Path scratch,
            ProgressBar bar)
            throws IOException {
        run(settings, feed, results, bar);
    }

    /** Why an export may give other rows than those that were published. */
    String causeOfDifference() {
        return "It takes the job's build and --config, and an export that warned of nothing";
    }

    /** How many calls of {@link #run} may go on together. */
    int drivesAtOnce() {
        return 1;
    }

    /** With no preference in the settings, providers are preferred in the order of the command line. */
    static Settings preferring(Settings settings, Archive archive) {
        return settings.get(Settings.PREFER).isEmpty()
                ? settings.with(Settings.PREFER.key(), String.join(",", archive.sourcesAsGiven()))
                : settings;
    }

    final Archive open() {
        if (drives != null) {
            throw new BadInputException("--drives", "cannot be watched; give the files of one drive");
        }
        if (inputs.observations.isEmpty()) {
            throw new BadInputException("--obs", "is missing");
        }
        return inputs.open(engine.settings(), 0);
    }

    @Override
    public Integer call() throws IOException {
        if (out == null) {
            throw new BadInputException("--out", "is missing");
        }
        Settings settings = engine.settings();
        return drives == null
                ? runFiles(settings, out)
                : runDrives(new DriveRuns(this, settings, drives, out), settings, out);
    }

    private int runFiles(Settings settings, Path folder) throws IOException {
        try (Archive feed = open();
                ResultFiles files = new ResultFiles(folder, settings, formats)) {
            Summary summary = new Summary(files);
            try (ProgressBar bar = new ProgressBar(errors())) {
                run(
                        preferring(settings, feed),
                        bar.following(feed, "Reading", feed::progress),
                        summary,
                        files.folder::smoothed,
                        files.folder.scratch(),
                        bar);
            }
            files.commit();
            feed.warnings().forEach(this::warn);
            conclude(settings, summary, feed.usesFinalProducts());
            if (feed instanceof ExportArchive export) {
                export.compareWithPublished(folder, causeOfDifference()).forEach(screen()::println);
            }
        }
        return 0;
    }

    /** Gives status 1 if a drive failed, so that a script notices, and 2 if all did. */
    private int runDrives(DriveRuns runs, Settings settings, Path folder) throws IOException {
        try (ResultFiles files = new ResultFiles(folder, settings, formats)) {
            Summary summary = new Summary(files);
            DriveTable table;
            try (ProgressBar bar = new ProgressBar(errors())) {
                table = runs.run(summary, files.folder::smoothed, files.folder.scratch(), bar);
            }
            table.warnings().forEach(this::warn);
            table.print(screen());
            if (table.solved() == 0) {
                throw new BadInputException("--drives", "no drive could be solved");
            }
            Files.writeString(files.folder.pathFor(ResultFolder.Extra.DRIVES), table.csv());
            files.commit();
            screen().println();
            conclude(settings, summary, table.usesFinalProducts());
            if (table.failed() > 0) {
                errors().println("fleetfix: " + table.failed() + " of " + (table.failed() + table.solved())
                        + " drives failed");
            }
            return table.failed() > 0 ? 1 : 0;
        }
    }

    private void conclude(Settings settings, Summary summary, boolean usesFinalProducts) {
        for (String vehicle : settings.namedVehicles()) {
            if (!summary.saw(vehicle)) {
                warn("the configuration has settings for '" + vehicle + "', but no vehicle has that name");
            }
        }
        summary.print(screen());
        if (usesFinalProducts) {
            screen().println("Final orbit and clock products were given: this is not a real-time result");
        }
        screen().println("Results are in " + out);
    }
}
