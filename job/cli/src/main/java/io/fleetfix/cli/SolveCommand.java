package io.fleetfix.cli;

import io.fleetfix.engine.Input;
import io.fleetfix.engine.LocalRun;
import io.fleetfix.engine.Results;
import io.fleetfix.positioning.config.Settings;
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
