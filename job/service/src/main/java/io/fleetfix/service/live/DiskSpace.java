package io.fleetfix.service.live;

import static java.lang.Math.min;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** Watches the disk under the data folder. The broker would halt without a word when it fills, so the service stops first. */
public final class DiskSpace {
    private static final long MB = 1 << 20;
    private static final long WARN_BYTES = 10_240 * MB;
    /** Enough for the last checkpoint of a large fleet. */
    private static final long STOP_BYTES = 256 * MB;

    private final Path folder;
    private final LongSupplier freeBytes;
    private final long warnBytes;
    private final long stopBytes;
    private long warnBelowBytes;

    public DiskSpace(Path folder) {
        this(folder, folder.toFile().getTotalSpace(), folder.toFile()::getUsableSpace);
    }

    /** On a small disk the limits are shares of it. */
    DiskSpace(Path folder, long totalBytes, LongSupplier freeBytes) {
        this.folder = folder;
        this.freeBytes = freeBytes;
        warnBytes = min(WARN_BYTES, totalBytes / 5);
        stopBytes = min(STOP_BYTES, totalBytes / 20);
        warnBelowBytes = warnBytes;
    }

    public long freeBytes() {
        return freeBytes.getAsLong();
    }

    /** Throws with one line if there is too little left to go on. */
    public void requireRoom() throws IOException {
        long free = freeBytes();
        if (free < stopBytes) {
            throw new IOException(folder + ": its disk is full, with " + free / MB
                    + " MB left; make room and start again, and the service goes on from where it was");
        }
    }

    /** Warns when space runs low, and again each time that it has halved. */
    void warn(Consumer<String> log) {
        long free = freeBytes();
        if (free < warnBelowBytes) {
            warnBelowBytes = free / 2;
            log.accept("warning: the disk of " + folder + " has " + free / MB
                    + " MB left; shorten --retention-hours or service.history_days, or make room");
        } else if (free > 2 * warnBytes) {
            warnBelowBytes = warnBytes;
        }
    }
}
