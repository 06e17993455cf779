package io.fleetfix.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.archive.inspect.Inspection;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.wire.Received;
import io.fleetfix.service.export.ExportFile;
import java.io.IOException;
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
import picocli.CommandLine.Mixin;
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
            description = "The day of the recording, for RTCM or L6 without a week")
    @Nullable
    LocalDate date;

    @Mixin
    KeyFlag keys = new KeyFlag();

    @Override
    public Integer call() throws IOException {
        long dateGpsNs = InputFlags.noonGpsNs(date);
        int status = 0;
        for (Path file : files) {
            try {
                describe(file, dateGpsNs).forEach(line -> screen().println(Summary.printable(line)));
            } catch (BadInputException unreadable) {
                screen().flush();
                errors().println("fleetfix: " + Summary.printable(String.valueOf(unreadable.getMessage())));
                status = 2;
            }
        }
        return status;
    }

    private List<String> describe(Path file, long dateGpsNs) throws IOException {
        if (ExportFile.recognises(file)) {
            return List.of(describeExport(file));
        }
        List<String> lines = new ArrayList<>();
        for (Inspection inspection : Inspection.of(file, dateGpsNs, keys.read())) {
            lines.addAll(json ? List.of(new ObjectMapper().writeValueAsString(inspection.facts())) : inspection.text());
        }
        return lines;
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
