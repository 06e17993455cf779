package io.fleetfix.cli;

import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.run.Results;
import java.util.Iterator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** An archive in one process. */
@Command(
        name = "solve",
        sortOptions = false,
        description = "Position archived drives in one process: the same answer as replay, with no cluster.")
final class SolveCommand extends ArchiveCommand {
    @Option(
            names = "--backlog-corrections",
            description =
                    "Give an export's backlog the corrections of its own time, however late it came; keeps all corrections in memory")
    boolean backlogCorrections;

    @Override
    int drivesAtOnce() {
        return Runtime.getRuntime().availableProcessors();
    }

    @Override
    void run(Settings settings, Iterator<Input> feed, Results results, ProgressBar bar) {
        LocalRun run = new LocalRun(settings, results);
        if (backlogCorrections) {
            run.keepCorrectionsForBacklogs();
        }
        feed.forEachRemaining(run::accept);
        run.finish();
    }
}
