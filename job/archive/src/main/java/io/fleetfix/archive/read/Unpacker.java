package io.fleetfix.archive.read;

import static java.lang.Math.max;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Predicate;
import org.apache.commons.compress.MemoryLimitException;
import org.jspecify.annotations.Nullable;

/** A file's content with any compression taken off. Compressed data that is cut off or damaged ends there, with a fault. */
final class Unpacker extends InputStream {
    /** Real files reach about 30. */
    private static final int MAX_RATIO = 150;

    private static final int RATIO_GRACE_BYTES = 16 << 20;

    private final Path path;
    private final Faults faults;
    private final FileChannel file;
    private final InputStream content;
    private final boolean packed;
    private boolean ended;
    private long unpackedBytes;

    /** @param members chooses by name among the files of an archive */
    Unpacker(Path path, Predicate<String> members, Faults faults) throws IOException {
        if (Files.exists(path) && !Files.isRegularFile(path)) {
            // A file is opened more than once, which a pipe would not survive.
            throw new BadInputException(
                    path,
                    Files.isDirectory(path)
                            ? "is a folder, not a file"
                            : "is a pipe or a device; save it to a file first");
        }
        this.path = path;
        this.faults = faults;
        file = FileChannel.open(path);
        InputStream raw = new BufferedInputStream(Channels.newInputStream(file), Compression.BUFFER);
        InputStream unpacked;
        try {
            unpacked = Compression.unpacked(raw, Compression.MAX_LAYERS, members);
        } catch (IOException failure) {
            if (isOverLimit(failure)) {
                file.close();
                throw overLimit();
            }
            unpacked = nullInputStream();
            endInDamage();
        }
        content = unpacked;
        packed = content != raw;
    }

    /** Null unless the file is a zip or tar archive. */
    Compression.@Nullable Members members() {
        return content instanceof Compression.Members members ? members : null;
    }

    /** How much of the file itself has been read. */
    long position() throws IOException {
        return file.position();
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        if (ended) {
            return -1;
        }
        if (packed) {
            requireRatio(unpackedBytes);
        }
        try {
            int count = content.read(into, offset, length);
            unpackedBytes += max(0, count);
            return count;
        } catch (IOException failure) {
            if (isOverLimit(failure)) {
                throw overLimit();
            }
            if (!packed) {
                throw failure;
            }
            endInDamage();
            return -1;
        }
    }

    @Override
    public void close() throws IOException {
        try (file) {
            content.close();
        }
    }

    /** Refuses a file of which this much has been unpacked, if that is out of all proportion. */
    void requireRatio(long bytes) throws IOException {
        if (bytes > RATIO_GRACE_BYTES && bytes > MAX_RATIO * file.position()) {
            throw new BadInputException(
                    path, "unpacks to more than " + MAX_RATIO + " times its size, which is the limit");
        }
    }

    /** Commons Compress translates xz's own exception on some paths only. */
    private static boolean isOverLimit(IOException failure) {
        return failure instanceof MemoryLimitException || failure instanceof org.tukaani.xz.MemoryLimitException;
    }

    private BadInputException overLimit() {
        return new BadInputException(
                path,
                "was packed with a dictionary beyond the limit of " + (Compression.MAX_DICTIONARY_KB >> 10)
                        + " MB; unpack it first");
    }

    private void endInDamage() {
        ended = true;
        faults.add("after " + unpackedBytes + " unpacked bytes", "the compressed data is cut off or damaged");
    }
}
