package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.ResultFolder;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.history.History;
import io.fleetfix.service.history.Recorder;
import io.fleetfix.service.history.Span;
import io.fleetfix.service.live.DataFolder;
import io.fleetfix.service.live.OwnBroker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What a service has published. */
@Command(
        name = "history",
        sortOptions = false,
        description = "Write what a service published in a span of time, as solutions.csv and alerts.jsonl.")
final class HistoryCommand extends Subcommand {
    private static final Duration WAIT_FOR_SERVICE = Duration.ofSeconds(20);
    private static final Duration FOR_EVER = Duration.ofDays(36_500);

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "The folder of a service, running or not (default " + TokenCommand.DEFAULT_DATA + ")")
    Path data = Path.of(TokenCommand.DEFAULT_DATA);

    @Option(
            names = "--vehicle",
            paramLabel = "NAME",
            description = "May be repeated. Without it, the whole fleet and the sources' alerts")
    Set<String> vehicles = new TreeSet<>();

    @Mixin
    SpanFlags span = new SpanFlags();

    @Option(names = "--out", paramLabel = "DIR", required = true, description = "Where the two files go")
    Path out = Path.of("");

    @Override
    public Integer call() throws IOException, InterruptedException {
        Span wanted = span.span();
        DataFolder folder = DataFolder.existing(data);
        try (ResultFolder results = new ResultFolder(out, false, Set.of())) {
            if (OwnBroker.isIn(folder) && Files.isWritable(data)) {
                catchUp(folder);
            }
            if (!Files.isDirectory(folder.history())) {
                throw new BadInputException(data, "holds no history; is service.history_days 0?");
            }
            Counted counted = new Counted(results);
            new History(folder.history()).read(vehicles, wanted, counted);
            results.commit();
            vehicles.stream()
                    .filter(vehicle -> !counted.vehicles.contains(vehicle))
                    .forEach(vehicle -> warn(vehicle + " has no solution in that time"));
            screen().println(counted.solutions + " solutions of " + counted.vehicles.size() + " vehicle(s) and "
                    + counted.alerts + " alerts are in " + out);
        }
        return 0;
    }

    /** The topics may hold more than the files: the last seconds, or all that an earlier release published. */
    private void catchUp(DataFolder folder) throws InterruptedException {
        try (Running running = new Running(errors())) {
            Optional<Topics> stopped = OwnBroker.wake(folder, running.parts);
            if (stopped.isPresent()) {
                try (Recorder recorder = new Recorder(stopped.get(), folder.history(), FOR_EVER, false, this::warn)) {
                    recorder.catchUp(FOR_EVER);
                }
            } else if (!Recorder.awaitOther(OwnBroker.ofRunning(folder), folder.history(), WAIT_FOR_SERVICE)) {
                warn("the service's history is behind its topics, so the newest rows are missing");
            }
        } catch (IOException | UncheckedIOException | BadInputException failure) {
            warn("the folder's topics were not read, so the newest rows may be missing: " + failure.getMessage());
        }
    }

    private static final class Counted implements Results {
        private final Results next;
        private final Set<String> vehicles = new HashSet<>();
        private long solutions;
        private long alerts;

        Counted(Results next) {
            this.next = next;
        }

        @Override
        public void solution(Solution solution) {
            solutions++;
            vehicles.add(solution.vehicle());
            next.solution(solution);
        }

        @Override
        public void alert(Alert alert) {
            alerts++;
            next.alert(alert);
        }

        @Override
        public void reject(String key, String reason) {
            next.reject(key, reason);
        }
    }
}
