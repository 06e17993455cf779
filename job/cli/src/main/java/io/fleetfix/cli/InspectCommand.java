package io.fleetfix.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.archive.inspect.Inspection;
import io.fleetfix.pipeline.wire.Received;
import io.fleetfix.service.export.ExportFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Describes files. */
@Command(name = "inspect", description = "Say what a file holds, and what would stop it from being used.")
final class InspectCommand extends Subcommand {
    @Parameters(paramLabel = "FILE", arity = "1..*", description = "Any file that solve and replay take")
    List<Path> files = new ArrayList<>();

    @Option(names = "--json", description = "One JSON object for each file, on one line")
    boolean json;

    @Option(
            names = "--date",
            paramLabel = "YYYY-MM-DD",
            description = "The day of the recording, for RTCM without a week")
    @Nullable
    LocalDate date;

    @Override
    public Integer call() throws IOException {
        PrintWriter out = screen();
        for (Path file : files) {
            if (ExportFile.recognises(file)) {
                out.println(Summary.printable(describeExport(file)));
                continue;
            }
            Inspection inspection = new Inspection(file, InputFlags.noonGpsNs(date));
            (json ? List.of(inspection.json()) : inspection.text())
                    .forEach(line -> out.println(Summary.printable(line)));
        }
        return 0;
    }

    private String describeExport(Path file) throws IOException {
        LongSummaryStatistics timesMs = new LongSummaryStatistics();
        Set<String> senders = new TreeSet<>();
        try (ExportFile export = new ExportFile(file)) {
            for (Received one = export.get(); one != null; one = export.get()) {
                timesMs.accept(one.receivedAtMs());
                senders.add(one.key());
            }
        }
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("file", file.toString());
        facts.put("format", "an export");
        facts.put("records", timesMs.getCount());
        facts.put("senders", senders);
        if (timesMs.getCount() > 0) {
            facts.put("from", Instant.ofEpochMilli(timesMs.getMin()).toString());
            facts.put("to", Instant.ofEpochMilli(timesMs.getMax()).toString());
        }
        return json
                ? new ObjectMapper().writeValueAsString(facts)
                : facts.entrySet().stream()
                        .map(fact -> fact.getKey() + ": " + fact.getValue())
                        .collect(Collectors.joining("; "));
    }
}
