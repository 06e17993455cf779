package io.fleetfix.cli;

import io.fleetfix.pipeline.smoothing.SmoothingRun;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** An archive in one process. */
@Command(
        name = "solve",
        sortOptions = false,
        description = "Position archived drives in one process: the same answer as replay, with no cluster.")
final class SolveCommand extends ArchiveCommand {
    @Option(
            names = "--smooth",
            description = "Also write smoothed.csv: each position from the whole drive, future and past")
    boolean smooth;

    @Option(
            names = "--backlog-corrections",
            description =
                    "Give an export's backlog the corrections of its own time, however late it came; keeps all corrections in memory")
    boolean backlogCorrections;

    @Override
    String causeOfDifference() {
        return backlogCorrections
                ? "That is expected, because --backlog-corrections gives late epochs other corrections"
                : super.causeOfDifference();
    }

    @Override
    int drivesAtOnce() {
        return Runtime.getRuntime().availableProcessors();
    }

    @Override
    void run(Settings settings, Iterator<Input> feed, Results results, ProgressBar bar) {
        feed(new LocalRun(withoutSkyPlots(settings), results), feed);
    }

    @Override
    void run(
            Settings settings,
            Iterator<Input> feed,
            Results results,
            Consumer<Solution> smoothed,
            Path scratch,
            ProgressBar bar)
            throws IOException {
        if (!smooth) {
            run(settings, feed, results, bar);
            return;
        }
        try (SmoothingRun smoothing = new SmoothingRun(withoutSkyPlots(settings), scratch)) {
            feed(smoothing.live(results), feed);
            smoothing.smooth(smoothed, share -> bar.show("Smoothing", share));
        }
    }

    /** Of all results, only Parquet's keep anything of the signals that the live map's sky plot gets. */
    private Settings withoutSkyPlots(Settings settings) {
        return formats.contains(OutputFormat.PARQUET) ? settings : settings.with(Settings.SKY_EVERY.key(), "0");
    }

    private void feed(LocalRun run, Iterator<Input> inputs) {
        if (backlogCorrections) {
            run.keepCorrectionsForBacklogs();
        }
        ReadAhead.forEach(inputs, run::stage, run::accept);
        run.finish();
    }
}
