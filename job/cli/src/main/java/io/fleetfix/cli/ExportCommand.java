package io.fleetfix.cli;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.service.export.Export;
import io.fleetfix.service.history.Span;
import io.fleetfix.service.live.DataFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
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
    KafkaFlags kafka = new KafkaFlags();

    @Option(names = "--data", paramLabel = "DIR", description = "In place of --kafka: the folder of a running serve")
    @Nullable
    Path data;

    @Option(names = "--prefix", paramLabel = "NAME", description = "The topics' prefix (default fleetfix)")
    String prefix = "fleetfix";

    @Option(names = "--vehicle", paramLabel = "NAME", description = "May be repeated. Without it, the whole fleet")
    Set<String> vehicles = new TreeSet<>();

    @Option(
            names = "--from",
            paramLabel = "TIME",
            description = "First received_at, such as 2026-03-01T08:00:00Z; UTC unless it says otherwise")
    @Nullable
    String from;

    @Option(names = "--to", paramLabel = "TIME", description = "Last received_at. Without it, now")
    @Nullable
    String to;

    @Option(names = "--out", paramLabel = "DIR", description = "Where the two Avro files go (default export)")
    Path out = Path.of("export");

    @Override
    public Integer call() throws IOException {
        kafka.address = kafka.address == null && data != null ? DataFolder.brokerOf(data) : kafka.address;
        Topics topics = kafka.topics(prefix);
        Span span = Span.parse("--", from, to);
        if (topics == null) {
            throw new BadInputException("--kafka", "is missing; for the service's own broker give --data");
        }

        if (Files.isRegularFile(out)) {
            throw new BadInputException(out, "is a file, not a folder");
        }
        List<Export.Saved> files = new Export(topics, vehicles, span.fromMs(), span.toMs()).writeTo(out);
        for (Export.Saved saved : files) {
            screen().println(saved.file() + ": " + saved.records() + " records from "
                    + saved.keys().size() + " sender(s)");
            if (saved.lostItsStart()) {
                warn(saved.file()
                        + ": retention has removed older records, so a replay may differ from the live answer");
            }
        }
        vehicles.stream()
                .filter(vehicle -> !files.get(0).keys().contains(vehicle))
                .forEach(vehicle -> warn(vehicle + " sent nothing in that time"));
        screen().println("Replay it with: fleetfix solve --obs " + out + " --out DIR, and the job's --config");
        return 0;
    }
}
