package io.fleetfix.service.export;

import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.write.ResultFolder;
import io.fleetfix.pipeline.kafka.Snapshots;
import io.fleetfix.pipeline.kafka.Topics;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.service.history.Forgotten;
import io.fleetfix.service.history.ForgottenOnTopics;
import io.fleetfix.service.history.Span;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.flink.util.FileUtils;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Saves the input behind what some vehicles did in a span of time, so that it can be solved again to the same bytes.
 * Each vehicle starts from a state that the job published, and so do the corrections. What the job published for the
 * span is saved too, to compare with.
 *
 * @param vehicles empty for all
 * @param fromMs when it happened. If no solution is of that time, the span is taken as one of arrival
 */
public record Export(Topics topics, Set<String> vehicles, long fromMs, long toMs) {
    /** The folder within an export that holds what the job published. */
    public static final String PUBLISHED = "published";

    static final String OBSERVATIONS = "observations.avro";
    private static final String CORRECTIONS = "corrections.avro";

    /** The corrections of an epoch's own time have arrived this long after it. */
    private static final long AFTER_BACKLOG_MS = 600_000;

    /** What one file got. */
    public record Saved(String name, long records, Set<String> keys, long firstMs) {}

    /**
     * What was saved.
     *
     * @param solved when the published solutions happened; null if there are none
     * @param warnings why solving it may not give what was published
     */
    public record Result(
            Saved observations,
            Saved corrections,
            Set<String> basesLeftOut,
            long publishedRows,
            @Nullable Span solved,
            List<String> warnings) {}

    /** An earlier export in the folder stays until the new one is whole. */
    public Result writeTo(Path folder) throws IOException {
        Path scratch = Files.createTempDirectory(Files.createDirectories(folder), ".unfinished-");
        try {
            Result result = write(scratch);
            Files.createDirectories(folder.resolve(PUBLISHED));
            for (String name :
                    List.of(OBSERVATIONS, CORRECTIONS, PUBLISHED + "/solutions.csv", PUBLISHED + "/alerts.jsonl")) {
                Files.move(scratch.resolve(name), folder.resolve(name), StandardCopyOption.REPLACE_EXISTING);
            }
            return result;
        } catch (KafkaException failure) {
            throw topics.failure(failure);
        } finally {
            FileUtils.deleteDirectory(scratch.toFile());
        }
    }

    /** In this order, all input behind a published row, and every correction that it saw, is on its topic when that is read. */
    private Result write(Path folder) throws IOException {
        InputTopic uploads = new InputTopic(topics, Input.Topic.OBSERVATIONS);
        Forgotten forgotten = new ForgottenOnTopics(topics).read();
        Published published = savePublished(folder.resolve(PUBLISHED), forgotten);
        Map<String, Published.Extent> needed = published.all();
        long keptFromMs = uploads.keptFromMs();
        Map<String, StartStates.Choice> choices =
                fromMs == 0 && keptFromMs == 0 ? Map.of() : StartStates.find(topics, needed, keptFromMs, forgotten);
        List<String> warnings = new ArrayList<>();
        Map<String, Span> arrivals = new HashMap<>();
        Map<String, Snapshots.Start> starts = new HashMap<>();
        needed.forEach((vehicle, output) -> {
            StartStates.Choice choice = choices.get(vehicle);
            arrivals.put(
                    vehicle,
                    new Span(
                            choice == null ? 0 : choice.start().atMs(),
                            max(toMs, output.written().toMs())));
            if (choice != null) {
                starts.put(vehicle, choice.start());
            }
            if (choice == null && keptFromMs > 0) {
                warnings.add(
                        vehicle
                                + ": no state is kept to start from, so it starts cold, and its positions will differ from the live ones");
            } else if (choice != null
                    && choice.misses(requireNonNull(published.solutions().get(vehicle)))) {
                warnings.add(vehicle + ": retention has removed the start of that time; the export begins at "
                        + Instant.ofEpochMilli(choice.start().atMs()));
            }
        });
        // A vehicle that got no solution may still have sent something, and the cause may be in that.
        Span others = needed.keySet().containsAll(vehicles) && !vehicles.isEmpty() ? null : new Span(fromMs, toMs);
        Span whole = Stream.concat(arrivals.values().stream(), Stream.ofNullable(others))
                .reduce(Span::union)
                .orElseThrow();
        Saved observations = uploads.save(
                whole,
                starts.entrySet(),
                one -> {
                    Span span = arrivals.getOrDefault(
                            one.key(), vehicles.isEmpty() || vehicles.contains(one.key()) ? others : null);
                    return span != null
                            && one.receivedAtMs() >= span.fromMs()
                            && one.trueTimeMs() <= span.toMs()
                            && !forgotten.covers(one.key(), one.trueTimeMs());
                },
                folder.resolve(OBSERVATIONS));
        if (observations.records() == 0) {
            throw new BadInputException(
                    topics.observations(),
                    "holds no record of " + (vehicles.isEmpty() ? "any vehicle" : new TreeSet<>(vehicles))
                            + " in that time");
        }
        Saved corrections =
                saveCorrections(new Span(observations.firstMs(), whole.toMs()), published.late(), folder, warnings);
        DistantBases bases = new DistantBases(folder.resolve(CORRECTIONS));
        Set<String> far = bases.hasSeveral() ? bases.farFrom(whereabouts(whole, forgotten)) : Set.of();
        return new Result(
                observations,
                far.isEmpty() ? corrections : bases.remove(far, corrections),
                far,
                published.rows(),
                published.happened(),
                warnings);
    }

    /** From the states on, and not only in the span, because all of that is solved again. */
    private Whereabouts whereabouts(Span whole, Forgotten forgotten) {
        Whereabouts whereabouts = new Whereabouts();
        new Published(topics, vehicles, forgotten).read(whole, true, whereabouts);
        return whereabouts;
    }

    private Published savePublished(Path folder, Forgotten forgotten) throws IOException {
        Published published = new Published(topics, vehicles, forgotten);
        try (ResultFolder results = new ResultFolder(folder, false, Set.of())) {
            published.read(new Span(fromMs, toMs), false, results);
            if (published.rows() == 0) {
                published.read(new Span(fromMs, toMs), true, results);
            }
            results.commit();
        }
        return published;
    }

    /** A backlog needs the corrections of its own time and those of its arrival, but none of the days between. */
    private Saved saveCorrections(Span arrivals, @Nullable Span late, Path folder, List<String> warnings)
            throws IOException {
        InputTopic corrections = new InputTopic(topics, Input.Topic.CORRECTIONS);
        long keptFromMs = corrections.keptFromMs();
        Snapshots snapshots = new Snapshots(topics);
        List<Map.Entry<String, Snapshots.Start>> states = new ArrayList<>();

        Snapshots.Start start =
                snapshots.ofCorrections(late == null ? arrivals.fromMs() : min(arrivals.fromMs(), late.fromMs()));
        long startMs = 0;
        if (start != null && start.atMs() >= keptFromMs) {
            states.add(Map.entry("corrections", start));
            startMs = start.atMs();
        } else if (keptFromMs > 0) {
            warnings.add(
                    "retention has removed older corrections, and no state of them is kept, so a replay may differ from the live answer");
        }

        Predicate<Arrival> wanted = any -> true;
        Snapshots.Start resumed = late == null ? null : snapshots.ofCorrections(arrivals.fromMs());
        if (late != null && resumed != null && resumed.atMs() > max(keptFromMs, late.toMs() + AFTER_BACKLOG_MS)) {
            states.add(Map.entry("corrections", resumed));
            wanted =
                    one -> one.receivedAtMs() <= late.toMs() + AFTER_BACKLOG_MS || one.receivedAtMs() >= resumed.atMs();
        }
        return corrections.save(new Span(startMs, arrivals.toMs()), states, wanted, folder.resolve(CORRECTIONS));
    }
}
