package io.fleetfix.service.live;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.service.config.ServiceSettings;
import io.fleetfix.service.config.Tokens;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.util.FileUtils;
import org.jspecify.annotations.Nullable;

/** The folder in which the service keeps all that must outlast it. */
public final class DataFolder {
    private static final String FORMAT = "1";

    private final Path path;

    /** Makes it if it is new. */
    public DataFolder(Path path) throws IOException {
        this.path = path.toAbsolutePath();
        Path marker = path.resolve("fleetfix-format");
        if (Files.isRegularFile(path)) {
            throw new BadInputException(path, "is a file, not a folder");
        }
        if (!Files.exists(marker)) {
            Files.move(
                    Files.writeString(
                            Files.createTempFile(Files.createDirectories(path), ".format", ""), FORMAT + "\n"),
                    marker,
                    StandardCopyOption.ATOMIC_MOVE);
        }
        String found = Files.readString(marker, ISO_8859_1).strip();
        if (!found.equals(FORMAT)) {
            throw new BadInputException(path, "has format " + found + ", and this release reads " + FORMAT);
        }
    }

    /** Where a running service's own broker listens. */
    public static String brokerOf(Path path) {
        try {
            return Files.readString(path.resolve("broker-address")).strip();
        } catch (IOException absent) {
            throw new BadInputException(path, "no service with a broker of its own is running on this folder");
        }
    }

    public Tokens tokens() throws IOException {
        return new Tokens(path.resolve("tokens"));
    }

    public Path history(ServiceSettings settings) {
        String named = settings.get(ServiceSettings.HISTORY);
        return named.isEmpty() ? path.resolve("history") : Path.of(named);
    }

    Path products() {
        return path.resolve("products");
    }

    Path work() {
        return path.resolve("work");
    }

    Path kafka() {
        return path.resolve("kafka");
    }

    Path checkpoints() {
        return path.resolve("checkpoints");
    }

    /** Until the result is closed, or the process ends. */
    Closeable lock() throws IOException {
        FileChannel channel =
                FileChannel.open(path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (channel.tryLock() == null) {
            channel.close();
            throw new BadInputException(path, "another service is running on this folder");
        }
        return channel;
    }

    Closeable announce(String broker) throws IOException {
        Path file = Files.writeString(path.resolve("broker-address"), broker + "\n");
        return () -> Files.deleteIfExists(file);
    }

    /** The newest complete checkpoint, or null. The others, which earlier runs left behind, are removed. */
    @Nullable
    Path latestCheckpoint() throws IOException {
        Optional<Path> latest;
        List<Path> jobs;
        try (Stream<Path> files = Files.walk(Files.createDirectories(checkpoints()), 3);
                Stream<Path> folders = Files.list(checkpoints())) {
            // Flink renames this file into place last, and numbers on from the checkpoint that it restored.
            latest = files.filter(file -> file.endsWith("_metadata"))
                    .map(file -> requireNonNull(file.getParent()))
                    .max(Comparator.comparingLong(folder ->
                            Long.parseLong(folder.getFileName().toString().substring("chk-".length()))));
            jobs = folders.toList();
        }
        for (Path job : jobs) {
            if (latest.isEmpty() || !latest.get().startsWith(job)) {
                FileUtils.deleteDirectory(job.toFile());
            }
        }
        return latest.orElse(null);
    }
}
