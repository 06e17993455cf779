package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.service.export.Export;
import io.fleetfix.service.export.RawFiles;
import io.fleetfix.service.history.Span;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Saves live input for a later replay. */
@Command(
        name = "export",
        sortOptions = false,
        description = "Save what ran live, so that solve or replay can give the same answer again.")
final class ExportCommand extends Subcommand {
    @Mixin
    TopicFlags where = new TopicFlags();

    @Option(names = "--vehicle", paramLabel = "NAME", description = "May be repeated. Without it, the whole fleet")
    Set<String> vehicles = new TreeSet<>();

    @Mixin
    SpanFlags time = new SpanFlags();

    @Option(names = "--out", paramLabel = "DIR", description = "Where its files go (default export)")
    Path out = Path.of("export");

    @Option(names = "--raw", description = "Also write each vehicle's own bytes, as VEHICLE.ubx or VEHICLE.rtcm3")
    boolean raw;

    @Override
    public Integer call() throws IOException {
        Span span = time.span();
        if (Files.isRegularFile(out)) {
            throw new BadInputException(out, "is a file, not a folder");
        }
        Export.Result result;
        try (Running running = new Running(errors())) {
            result = new Export(where.reach(running.parts), vehicles, span.fromMs(), span.toMs()).writeTo(out);
        }
        for (Export.Saved saved : List.of(result.observations(), result.corrections())) {
            screen().println(out.resolve(saved.name()) + ": " + saved.records() + " records from "
                    + saved.keys().size() + " sender(s)");
        }
        if (!result.basesLeftOut().isEmpty()) {
            screen().println("Left out: the observations of "
                    + result.basesLeftOut().size() + " distant base(s)");
        }
        screen().println(out.resolve("published") + ": " + result.publishedRows()
                + " solutions to compare with, and their alerts");
        if (raw) {
            Map<String, List<Path>> files = RawFiles.write(out);
            files.values().stream().flatMap(List::stream).forEach(file -> screen().println(
                            file + ": " + file.toFile().length() + " bytes as they were sent"));
            result.observations().keys().stream()
                    .filter(vehicle -> !files.containsKey(vehicle))
                    .forEach(vehicle -> warn(vehicle + " sent no bytes of a receiver, so it has no raw file"));
        }
        result.warnings().forEach(this::warn);
        vehicles.stream()
                .filter(vehicle -> !result.observations().keys().contains(vehicle))
                .forEach(vehicle -> warn(vehicle + " sent nothing in that time"));
        screen().println("Replay it with: fleetfix solve --obs " + out + " --out DIR, and the job's --config");
        return 0;
    }
}
