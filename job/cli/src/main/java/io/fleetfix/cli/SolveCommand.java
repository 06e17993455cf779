package io.fleetfix.cli;

import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.run.Results;
import java.util.Iterator;
import picocli.CommandLine.Command;

/** An archive in one process. */
@Command(
        name = "solve",
        sortOptions = false,
        description = "Position archived drives in one process: the same answer as replay, with no cluster.")
final class SolveCommand extends ArchiveCommand {
    @Override
    void run(Settings settings, Iterator<Input> feed, Results results, ProgressBar bar) {
        LocalRun run = new LocalRun(settings, results);
        feed.forEachRemaining(run::accept);
        run.finish();
    }
}
