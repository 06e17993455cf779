package io.fleetfix.service.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.pipeline.kafka.Sinks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.stream.Stream;

/** How many lines of a published file are in the same file of a new run. */
record Comparison(long equal, long published) {
    /** In words, for the solutions and the alerts. */
    static List<String> verdicts(Path published, Path results, String cause) throws IOException {
        Comparison rows = of(published, results, "solutions.csv", 1);
        Comparison alerts = of(published, results, "alerts.jsonl", 0);
        List<String> lines = new ArrayList<>();
        lines.add(rows.equal + " of " + rows.published + " published rows are equal"
                + (rows.published == 0
                        ? ": nothing had been published for that time"
                        : rows.equal == rows.published
                                ? ": this is what the live job computed"
                                : ": this is NOT what the live job computed. " + cause));
        if (alerts.equal < alerts.published) {
            lines.add(alerts.published - alerts.equal + " of " + alerts.published
                    + " published alerts are not among these, such as those raised before the export's start; see "
                    + published.resolve("alerts.jsonl"));
        }
        return lines;
    }

    private static Comparison of(Path published, Path results, String name, int headerLines) throws IOException {
        try (Stream<String> solved = Files.lines(results.resolve(name));
                Stream<String> wanted = Files.lines(published.resolve(name))) {
            // Fingerprints, because a fleet's lines would not fit in memory.
            long[] known = solved.mapToLong(Comparison::fingerprint).sorted().toArray();
            LongSummaryStatistics found = wanted.skip(headerLines)
                    .mapToLong(line -> Arrays.binarySearch(known, fingerprint(line)) >= 0 ? 1 : 0)
                    .summaryStatistics();
            return new Comparison(found.getSum(), found.getCount());
        }
    }

    private static long fingerprint(String line) {
        return Sinks.fingerprint(line.getBytes(UTF_8));
    }
}
