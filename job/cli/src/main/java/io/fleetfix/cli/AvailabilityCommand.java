package io.fleetfix.cli;

import io.fleetfix.analysis.report.AvailabilityReport;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.service.history.Availability;
import io.fleetfix.service.history.AvailabilityQuery;
import io.fleetfix.service.history.History;
import io.fleetfix.service.history.Span;
import io.fleetfix.service.live.DataFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What a fleet's history says of its vehicles and its places. */
@Command(
        name = "availability",
        sortOptions = false,
        description =
                "Write a page on how much of a fleet's driving lay within the alert limits, where it did not, and why.")
final class AvailabilityCommand extends Subcommand {

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "The folder of a service, running or not (default " + TokenCommand.DEFAULT_DATA + ")")
    Path data = Path.of(TokenCommand.DEFAULT_DATA);

    @Mixin
    SpanFlags span = new SpanFlags();

    @Option(names = "--out", paramLabel = "DIR", required = true, description = "Where availability.html goes")
    Path out = Path.of("");

    @Override
    public Integer call() throws IOException {
        Span wanted = span.span();
        if (Files.isRegularFile(out)) {
            throw new BadInputException(out, "is a file, not a folder");
        }
        Availability found =
                AvailabilityQuery.of(new History(DataFolder.existing(data).history()), wanted);
        if (found.drivenM() == 0) {
            throw new BadInputException(data, "its history holds no driving in that time");
        }
        Path page = Files.createDirectories(out).resolve("availability.html");
        AvailabilityReport.page(found).writeTo(page);
        screen().println(AvailabilityReport.headline(found));
        AvailabilityReport.warnings(found).forEach(screen()::println);
        screen().println("The report is " + page);
        return 0;
    }
}
