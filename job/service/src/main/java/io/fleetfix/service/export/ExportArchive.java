package io.fleetfix.service.export;

import io.fleetfix.archive.feed.Archive;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.pipeline.wire.Received;
import io.fleetfix.positioning.join.run.Input;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files of one or more exports, as the inputs that the live job saw. What they both hold counts once. */
public final class ExportArchive implements Archive {
    /** Corrections come first in their millisecond. */
    static final Comparator<Received> ORDER = Comparator.comparingLong(Received::receivedAtMs)
            .thenComparing(Received::topic)
            .thenComparingInt(Received::partition)
            .thenComparingLong(Received::offset)
            .thenComparing(Received::key);

    private final List<ExportFile> files = new ArrayList<>();

    private final List<Path> paths;
    private final Merge<Received> merged;

    private @Nullable Received next;

    public ExportArchive(List<Path> paths) {
        this.paths = paths;

        try {
            paths.forEach(path -> files.add(new ExportFile(path)));
            merged = new Merge<>(files, ORDER);
        } catch (BadInputException refused) {
            files.forEach(ExportFile::close);
            throw refused;
        }
        next = merged.get();
    }

    /** The export files that this names: itself, or those in it if it is a folder. */
    public static List<Path> within(Path path) {
        File[] inside = path.toFile().listFiles();
        return (inside == null
                        ? Stream.of(path)
                        : Stream.of(inside).map(File::toPath).sorted())
                .filter(ExportFile::recognises)
                .toList();
    }

    /** Says how many of the rows that the job published are in these results, byte for byte. The cause is added if some are not. */
    public List<String> compareWithPublished(Path results, String cause) throws IOException {
        List<Path> published = paths.stream()
                .map(path -> path.toAbsolutePath().resolveSibling(Export.PUBLISHED))
                .distinct()
                .filter(Files::isDirectory)
                .toList();
        if (published.isEmpty()) {
            return List.of("This export does not hold what was published, so the results cannot be compared with that");
        }
        List<String> verdicts = new ArrayList<>();
        for (Path folder : published) {
            verdicts.addAll(Comparison.verdicts(folder, results, cause));
        }
        return verdicts;
    }

    @Override
    public boolean hasNext() {
        return next != null;
    }

    @Override
    public Input next() {
        Received received = next;
        if (received == null) {
            throw new NoSuchElementException();
        }
        do {
            next = merged.get();
        } while (next != null && ORDER.compare(next, received) == 0);

        return input(received);
    }

    static Input input(Received received) {
        Input.Topic topic = received.topic().equals("corrections") ? Input.Topic.CORRECTIONS : Input.Topic.OBSERVATIONS;
        return new Input(topic, received.key(), received.receivedAtMs(), Payloads.decode(received.value()));
    }

    @Override
    public double progress() {
        return files.stream().mapToDouble(ExportFile::progress).min().orElse(1);
    }

    @Override
    public List<String> warnings() {
        return files.size() == 1
                ? List.of(
                        "only one file of the export was given; the live answer needs observations.avro and corrections.avro")
                : List.of();
    }

    @Override
    public void close() {
        files.forEach(ExportFile::close);
    }
}
