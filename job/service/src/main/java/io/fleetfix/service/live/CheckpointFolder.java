package io.fleetfix.service.live;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.kafka.StoredOffsets;
import io.fleetfix.service.EmbeddedFlink;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.state.KeyGroupsStateHandle;
import org.apache.flink.runtime.state.OperatorStateHandle;
import org.apache.flink.runtime.state.StreamStateHandle;
import org.apache.flink.runtime.state.filesystem.FileStateHandle;
import org.apache.flink.util.FileUtils;
import org.apache.kafka.common.TopicPartition;

/** The checkpoints of a data folder, as the runs of its job have left them. */
final class CheckpointFolder {

    private static final String METADATA = "_metadata";

    private final Path folder;
    private final List<Path> intact = new ArrayList<>();

    private final List<Path> damagedFiles = new ArrayList<>();

    CheckpointFolder(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
        adoptMisplacedRun();
        List<Path> newestFirst;
        try (Stream<Path> files = Files.walk(folder, 3)) {
            // Flink renames this file into place last, and numbers on from the checkpoint that it restored.
            newestFirst = files.filter(file -> file.endsWith(METADATA))
                    .map(file -> requireNonNull(file.getParent()))
                    .filter(checkpoint -> checkpoint.getFileName().toString().matches("chk-\\d{1,18}"))
                    .sorted(Comparator.comparingLong(CheckpointFolder::number).reversed())
                    .toList();
        }
        for (Path checkpoint : newestFirst) {
            Optional<Path> fault = damagedFileOf(checkpoint);
            if (fault.isEmpty()) {
                intact.add(checkpoint);
            } else if (intact.isEmpty()) {

                damagedFiles.add(fault.get());
            }
        }
    }

    Optional<Path> newestIntact() {
        return intact.stream().findFirst();
    }

    /**
     * Gives up the checkpoints that have read beyond these ends of the input. If there are any, it gives up one more where
     * it can: that one's output was written after its input, and may be gone too.
     *
     * @return how many records the newest had read that are no longer there
     */
    Map<TopicPartition, Long> dropAheadOf(Map<TopicPartition, Long> ends) throws IOException {
        Map<TopicPartition, Long> lost = new HashMap<>();
        while (!intact.isEmpty()) {
            Map<TopicPartition, Long> beyond = StoredOffsets.of(load(intact.get(0)));
            beyond.replaceAll((partition, offset) -> offset - ends.getOrDefault(partition, 0L));
            beyond.values().removeIf(records -> records <= 0);
            if (beyond.isEmpty()) {
                break;
            }
            beyond.forEach(lost::putIfAbsent);
            intact.remove(0);
        }
        if (!lost.isEmpty() && intact.size() > 1) {
            intact.remove(0);
        }
        return lost;
    }

    /** For each checkpoint that is newer than the newest intact one, the file that is at fault. */
    List<Path> damagedFiles() {
        return damagedFiles;
    }

    /** When Flink completed it. */
    static long completedAtMs(Path checkpoint) throws IOException {
        return Files.getLastModifiedTime(checkpoint.resolve(METADATA)).toMillis();
    }

    /** Leaves only the newest intact ones. Flink itself removes only those of the run that is going on. */
    void tidy() throws IOException {
        List<Path> kept = intact.subList(0, min(EmbeddedFlink.CHECKPOINTS_KEPT, intact.size()));
        for (Path run : inside(folder)) {
            boolean needed = kept.stream().anyMatch(checkpoint -> checkpoint.startsWith(run));
            for (Path part : needed ? inside(run) : List.of(run)) {
                if (!needed || (part.getFileName().toString().startsWith("chk-") && !kept.contains(part))) {
                    FileUtils.deleteDirectory(part.toFile());
                }
            }
        }
    }

    /** The first release wrote the checkpoints of {@code my fleet} to {@code my%20fleet}, where it never found them again. */
    private void adoptMisplacedRun() throws IOException {
        File[] misplaced = new File(folder.toUri().getRawPath()).listFiles(File::isDirectory);
        if (misplaced != null && misplaced.length > 0 && inside(folder).isEmpty()) {
            Path last = Collections.max(List.of(misplaced), Comparator.comparingLong(File::lastModified))
                    .toPath();
            Files.move(last, folder.resolve(last.getFileName()));
            // The runs before it are older than what has been published since, and must never be taken up.
            FileUtils.deleteDirectory(requireNonNull(last.getParent()).toFile());
        }
    }

    private static List<Path> inside(Path parent) throws IOException {
        try (Stream<Path> all = Files.list(parent)) {
            return all.filter(Files::isDirectory).toList();
        }
    }

    private static long number(Path checkpoint) {
        return Long.parseLong(checkpoint.getFileName().toString().substring("chk-".length()));
    }

    /** The metadata if it cannot be read, or else a file of state that is shorter than the metadata says. */
    private static Optional<Path> damagedFileOf(Path checkpoint) {
        Path metadata = checkpoint.resolve(METADATA);
        try {
            return load(checkpoint).getOperatorStates().stream()
                    .flatMap(operator -> operator.getStates().stream())
                    .flatMap(CheckpointFolder::streams)
                    .flatMap(stream -> stream instanceof FileStateHandle file ? Stream.of(file) : Stream.empty())
                    .filter(file -> new File(file.getFilePath().getPath()).length() < file.getStateSize())
                    .map(file -> Path.of(file.getFilePath().getPath()))
                    .findFirst();
        } catch (IOException | RuntimeException unreadable) {
            return Optional.of(metadata);
        }
    }

    private static CheckpointMetadata load(Path checkpoint) throws IOException {
        try (DataInputStream in =
                new DataInputStream(new BufferedInputStream(Files.newInputStream(checkpoint.resolve(METADATA))))) {
            return Checkpoints.loadCheckpointMetadata(
                    in, CheckpointFolder.class.getClassLoader(), EmbeddedFlink.location(checkpoint));
        }
    }

    private static Stream<StreamStateHandle> streams(OperatorSubtaskState task) {
        return Stream.concat(
                Stream.concat(task.getManagedOperatorState().stream(), task.getRawOperatorState().stream())
                        .map(OperatorStateHandle::getDelegateStateHandle),
                Stream.concat(task.getManagedKeyedState().stream(), task.getRawKeyedState().stream())
                        .flatMap(keyed -> keyed instanceof KeyGroupsStateHandle groups
                                ? Stream.of(groups.getDelegateStateHandle())
                                : Stream.empty()));
    }
}
