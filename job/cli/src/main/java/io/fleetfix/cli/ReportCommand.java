package io.fleetfix.cli;

import static java.util.Objects.requireNonNull;

import io.fleetfix.analysis.report.Report;
import io.fleetfix.analysis.report.Run;
import io.fleetfix.analysis.report.Truth;
import io.fleetfix.archive.feed.ArchiveFile;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A page of plots for result folders. */
@Command(
        name = "report",
        sortOptions = false,
        description = "Write DIR/report.html: plots and figures of a result folder, or a comparison of several.")
final class ReportCommand extends Subcommand {
    @Parameters(
            paramLabel = "DIR",
            arity = "1..10",
            description = "Folders that solve or replay wrote. The page goes into the first")
    List<Path> folders = new ArrayList<>();

    @Option(
            names = "--truth",
            paramLabel = "[VEHICLE=]FILE",
            description = "Reference positions, for one vehicle or for all that drove at that time")
    List<String> references = new ArrayList<>();

    @Option(names = "--vehicle", paramLabel = "NAME", description = "Show these in detail, in place of the eight worst")
    Set<String> vehicles = new LinkedHashSet<>();

    @Override
    public Integer call() throws IOException {
        List<String> names = folders.stream()
                .map(folder ->
                        String.valueOf(folder.toAbsolutePath().normalize().getFileName()))
                .toList();
        boolean distinct = Set.copyOf(names).size() == names.size();
        List<Run> runs = IntStream.range(0, names.size())
                .mapToObj(i -> Run.read(distinct ? names.get(i) : folders.get(i).toString(), folders.get(i)))
                .toList();
        Map<String, List<Solution>> tracks = new HashMap<>();
        runs.forEach(run -> run.tracks().forEach(tracks::putIfAbsent));
        vehicles.forEach(vehicle -> requireKnown(vehicle, tracks));

        Map<String, Truth> truths = new HashMap<>();
        for (String reference : references) {
            ArchiveFile file = InputFlags.file(ArchiveFile.Role.OBSERVATIONS, reference);
            Truth truth = Truth.read(file.path(), this::warn);
            List<String> served = (file.name() == null
                            ? tracks.keySet().stream()
                            : Stream.of(requireKnown(file.name(), tracks)))
                    .filter(vehicle -> truth.overlaps(requireNonNull(tracks.get(vehicle))))
                    .toList();
            if (served.isEmpty()) {
                throw truth.mismatch();
            }
            served.forEach(
                    vehicle -> truths.merge(vehicle, truth, (earlier, later) -> file.name() == null ? earlier : later));
        }
        Path page = folders.get(0).resolve("report.html");
        new Report(runs, truths::get).page(vehicles).writeTo(page);
        screen().println("The report is " + page);
        return 0;
    }

    private static String requireKnown(String vehicle, Map<String, List<Solution>> tracks) {
        if (!tracks.containsKey(vehicle)) {
            throw new BadInputException(vehicle, "the results hold no vehicle of this name");
        }
        return vehicle;
    }
}
