package io.fleetfix.service.live;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.ingest.BacklogFiles;
import io.fleetfix.service.support.SafeFiles;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Optional;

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

    /** For a command that only reads: it makes no folder, and takes none that a service has not used. */
    public static DataFolder existing(Path path) throws IOException {
        if (!Files.exists(path.resolve("fleetfix-format"))) {
            throw new BadInputException(
                    path, Files.exists(path) ? "is not the data folder of a service" : "no such folder");
        }
        return new DataFolder(path);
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
        return new Tokens(tokensFile());
    }

    public Path path() {
        return path;
    }

    public Path history() {
        return path.resolve("history");
    }

    public BacklogFiles backlogs() {
        return new BacklogFiles(path.resolve("backlogs"));
    }

    Path repeatedOutput() {
        return path.resolve("repeated-output.json");
    }

    Path brokerAddress() {
        return path.resolve("broker-address");
    }

    Path brokerLogin() {
        return path.resolve("broker-login");
    }

    Path tokensFile() {
        return path.resolve("tokens");
    }

    Path paging() {
        return path.resolve("paging");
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

    /** Held by whoever runs the folder's broker. Empty if somebody does. */
    Optional<FileChannel> tryLock() throws IOException {
        return SafeFiles.tryLock(path.resolve("lock"));
    }

    /** Keeps two commands from changing vehicles' settings at once, until the result is closed. */
    public Closeable awaitSettingsLock() throws IOException {
        FileChannel channel = FileChannel.open(
                path.resolve("vehicle-settings.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        channel.lock();
        return channel;
    }

    Closeable announce(String broker) throws IOException {
        Path file = Files.writeString(brokerAddress(), broker + "\n");
        return () -> Files.deleteIfExists(file);
    }
}
