package io.fleetfix.cli;

import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.feed.BasePositions;
import io.fleetfix.archive.feed.DriveFolder;
import io.fleetfix.archive.feed.Feed;
import io.fleetfix.archive.feed.FeedOptions;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs each folder of {@code --drives} by itself, with only its own files, and goes on past one that fails. */
final class DriveRuns {
    private final ArchiveCommand command;
    private final Settings settings;
    private final List<DriveFolder> drives;
    private final Map<String, Vector3> basesEcefM;

    /** How one drive went: its results, or why there are none. */
    private record Ending(
            @Nullable HeldResults results, String failure, List<String> warnings, boolean finalProducts) {}

    DriveRuns(ArchiveCommand command, Settings settings, Path parent, Path out) throws IOException {
        this.command = command;
        this.settings = settings;
        InputFlags flags = command.inputs;
        if (!flags.files().isEmpty()) {
            throw new BadInputException(
                    "--drives", "takes each drive's files from its folder, so it goes with no other input file");
        }
        drives = new ArrayList<>();
        for (DriveFolder drive : DriveFolder.allIn(parent)) {
            // The results may be kept beside the drives.
            if (!(Files.exists(out) && Files.isSameFile(out, drive.folder()))) {
                drives.add(drive);
            }
        }
        BasePositions given = flags.givenPositions();
        basesEcefM = given.namedEcefM();
        if (given.unnamedEcefM() != null
                || !drives.stream().map(DriveFolder::vehicle).toList().containsAll(basesEcefM.keySet())) {
            throw new BadInputException(
                    "--base-position", "with --drives, give it as DRIVE=X,Y,Z, with the name of a drive's folder");
        }
    }

    /** Passes the results on in the order of the drives' names. */
    DriveTable run(Results results, Consumer<Solution> smoothed, Path scratch, ProgressBar bar) throws IOException {
        FeedOptions options = command.inputs.options(settings, BasePositions.NONE, 0);
        DriveTable table = new DriveTable();
        ExecutorService threads = Executors.newFixedThreadPool(command.drivesAtOnce());
        try {
            List<Future<Ending>> endings = drives.stream()
                    .map(drive -> threads.submit(() -> solve(drive, options, scratch)))
                    .toList();
            for (int i = 0; i < drives.size(); i++) {
                bar.show("Solving drives", i / (double) drives.size());
                Ending ending = endings.get(i).get();
                Summary summary = new Summary(results);
                if (ending.results() != null) {
                    ending.results().passTo(summary, smoothed);
                }
                table.add(
                        drives.get(i).vehicle(), summary, ending.failure(), ending.warnings(), ending.finalProducts());
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("stopped");
        } catch (ExecutionException failure) {
            throw new IOException(
                    String.valueOf(requireNonNull(failure.getCause()).getMessage()), failure);
        } finally {
            threads.shutdownNow();
        }
        return table;
    }

    /** A failure to write results, such as a full disk, is no fault of the drive's, and ends the whole run. */
    private Ending solve(DriveFolder drive, FeedOptions shared, Path scratch) throws IOException {
        List<String> warnings = new ArrayList<>();
        FeedOptions options = new FeedOptions(
                new BasePositions(Map.of(), basesEcefM.get(drive.vehicle())),
                shared.latencyS(),
                shared.dateGpsNs(),
                shared.noLag(),
                shared.keys());
        try (Feed feed = new Feed(drive.files(shared.dateGpsNs(), warnings::add), options);
                HeldResults held = new HeldResults(scratch)) {
            command.run(
                    ArchiveCommand.preferring(settings, feed),
                    feed,
                    held,
                    held::smoothed,
                    scratch,
                    new ProgressBar(new PrintWriter(Writer.nullWriter())));
            warnings.addAll(feed.warnings());
            return new Ending(held, "", warnings, feed.usesFinalProducts());
        } catch (BadInputException refused) {
            return new Ending(null, String.valueOf(refused.getMessage()), warnings, false);
        } catch (UncheckedIOException unwritable) {
            throw unwritable;
        } catch (RuntimeException fault) {
            return new Ending(null, "fleetfix itself failed: " + fault, warnings, false);
        }
    }
}
