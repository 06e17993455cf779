package io.fleetfix.cli;

import io.fleetfix.analysis.report.References;
import io.fleetfix.analysis.report.Report;
import io.fleetfix.analysis.report.Run;
import io.fleetfix.analysis.report.Truth;
import io.fleetfix.archive.feed.ArchiveFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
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
            description =
                    "Folders that solve or replay wrote, or single tables such as DIR/smoothed.csv. The page goes into the first")
    List<Path> folders = new ArrayList<>();

    @Option(
            names = "--truth",
            paramLabel = "[VEHICLE=]FILE",
            description = "Reference positions. Without a name, they are for the vehicle that drove there at that time")
    List<String> references = new ArrayList<>();

    @Option(names = "--vehicle", paramLabel = "NAME", description = "Plot these, in place of the eight worst")
    Set<String> vehicles = new LinkedHashSet<>();

    @Override
    public Integer call() throws IOException {
        List<Run> runs = Run.all(folders);
        Path page = runs.get(0).beside("report.html");
        new Report(runs, this::references, vehicles).page().writeTo(page);
        screen().println("The report is " + page);
        return 0;
    }

    private List<References.Given> references(long driveGpsNs) {
        return references.stream()
                .map(reference -> InputFlags.file(ArchiveFile.Role.OBSERVATIONS, reference))
                .map(file -> new References.Given(file.name(), Truth.read(file.path(), driveGpsNs, this::warn)))
                .toList();
    }
}
