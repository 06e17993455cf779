package io.fleetfix.cli;

import io.fleetfix.archive.feed.Archive;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.ResultFolder;
import io.fleetfix.archive.write.TrackFormat;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.Results;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code solve} and {@code replay} share: all but the way from inputs to results. */
abstract class ArchiveCommand extends Subcommand {
    @Mixin
    InputFlags inputs = new InputFlags();

    @Mixin
    EngineFlags engine = new EngineFlags();

    @Option(names = "--out", paramLabel = "DIR", description = "Where solutions.csv and alerts.jsonl go")
    @Nullable
    Path out;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            split = ",",
            description = "Also write a file for each vehicle: pos, nmea, gpx, kml, geojson")
    Set<TrackFormat> formats = EnumSet.noneOf(TrackFormat.class);

    abstract void run(Settings settings, Iterator<Input> feed, Results results, ProgressBar bar) throws IOException;

    /** With no preference in the settings, providers are preferred in the order of the command line. */
    static Settings preferring(Settings settings, Archive archive) {
        return settings.get(Settings.PREFER).isEmpty()
                ? settings.with(Settings.PREFER.key(), String.join(",", archive.sourcesAsGiven()))
                : settings;
    }

    final Archive open() {
        if (inputs.observations.isEmpty()) {
            throw new BadInputException("--obs", "is missing");
        }
        return inputs.open();
    }

    @Override
    public Integer call() throws IOException {
        if (out == null) {
            throw new BadInputException("--out", "is missing");
        }
        Settings settings = engine.settings();
        try (Archive feed = open();
                ResultFolder folder = new ResultFolder(out, settings.get(Settings.EXPLAIN), formats)) {
            folder.record(settings);
            settings = preferring(settings, feed);
            Summary summary = new Summary(folder);
            try (ProgressBar bar = new ProgressBar(errors())) {
                run(settings, bar.following(feed, "Reading", feed::progress), summary, bar);
            }
            folder.commit();
            feed.warnings().forEach(this::warn);
            summary.print(screen());
            if (feed.usesFinalProducts()) {
                screen().println("Final orbit and clock products were given: this is not a real-time result");
            }
            screen().println("Results are in " + out);
        }
        return 0;
    }
}
