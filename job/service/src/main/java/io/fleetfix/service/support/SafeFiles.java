package io.fleetfix.service.support;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Optional;

/** File operations after which a kill or a loss of power leaves the old content or the new, and never a part. */
public final class SafeFiles {
    private SafeFiles() {}

    /** Only one process at a time may replace a file. */
    public static void replace(Path file, String text) throws IOException {
        moveIntoPlace(Files.writeString(file.resolveSibling(file.getFileName() + ".new"), text), file);
    }

    public static void moveIntoPlace(Path written, Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(written, StandardOpenOption.WRITE)) {
            channel.force(false);
        }
        Files.move(written, file, StandardCopyOption.ATOMIC_MOVE);
    }

    /** The lock lasts until the channel is closed, or the process ends. Empty if somebody else has it. */
    public static Optional<FileChannel> tryLock(Path file) throws IOException {
        FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            if (channel.tryLock() != null) {
                return Optional.of(channel);
            }
        } catch (OverlappingFileLockException ours) {
            // Another part of this process has it.
        }
        channel.close();
        return Optional.empty();
    }
}
