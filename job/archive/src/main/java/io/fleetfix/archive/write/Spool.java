package io.fleetfix.archive.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * Takes rows for many keys in any interleaving, and writes them sorted by key and time. Of two rows with one key and
 * time the later stays. Memory is bounded; the rest waits on disk.
 */
final class Spool {
    private static final int MAX_BUFFERED_BYTES = 4 << 20;

    /** A waiting row has its time and its length in front. */
    private static final int PREFIX_BYTES = Long.BYTES + Integer.BYTES;

    private final Path folder;
    private final String name;
    private final byte[] separator;
    private final Map<String, Part> parts = new TreeMap<>();
    private int bufferedBytes;

    private static final class Part {
        private final Path file;
        private ByteArrayOutputStream buffered = new ByteArrayOutputStream();
        private long rows;
        private long lastTime = Long.MIN_VALUE;
        private boolean inOrder = true;

        Part(Path file) {
            this.file = file;
        }
    }

    /** @param separator goes between the rows of one key */
    Spool(Path folder, String name, String separator) {
        this.folder = folder;
        this.name = name;
        this.separator = separator.getBytes(UTF_8);
    }

    /** An empty row is left out, but its key still gets a file. */
    void append(String key, long time, String row) {
        Part part = parts.computeIfAbsent(key, any -> new Part(folder.resolve(name + "." + parts.size())));
        byte[] bytes = row.getBytes(UTF_8);
        part.buffered.writeBytes(ByteBuffer.allocate(PREFIX_BYTES)
                .putLong(time)
                .putInt(bytes.length)
                .array());
        part.buffered.writeBytes(bytes);
        part.rows++;
        part.inOrder &= time > part.lastTime;
        part.lastTime = time;
        bufferedBytes += PREFIX_BYTES + bytes.length;
        if (bufferedBytes > MAX_BUFFERED_BYTES) {
            try {
                for (Part each : parts.values()) {
                    spill(each);
                }
                bufferedBytes = 0;
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }

    /** Writes one file into the spool's folder: the head, then all keys' rows. */
    Path finish(String head) throws IOException {
        return write(folder.resolve(name), head, parts.values(), "");
    }

    /** Writes one file for each key, named after it. */
    List<Path> finishEach(UnaryOperator<String> head, String tail) throws IOException {
        List<Path> files = new ArrayList<>();
        for (Map.Entry<String, Part> entry : parts.entrySet()) {
            files.add(write(
                    folder.resolve(Text.fileName(entry.getKey()) + "." + name),
                    head.apply(entry.getKey()),
                    List.of(entry.getValue()),
                    tail));
        }
        return files;
    }

    private Path write(Path file, String head, Collection<Part> content, String tail) throws IOException {
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
            out.write(head.getBytes(UTF_8));
            for (Part part : content) {
                if (part.inOrder) {
                    copy(part, new RowWriter(out));
                } else {
                    copySorted(part, new RowWriter(out));
                }
                Files.deleteIfExists(part.file);
            }
            out.write(tail.getBytes(UTF_8));
        }
        return file;
    }

    private static void copy(Part part, RowWriter out) throws IOException {
        try (DataInputStream in = open(part)) {
            ByteBuffer prefix = ByteBuffer.allocate(PREFIX_BYTES);
            for (long row = 0; row < part.rows; row++) {
                in.readFully(prefix.array());
                byte[] bytes = new byte[prefix.getInt(Long.BYTES)];
                in.readFully(bytes);
                out.write(bytes);
            }
        }
    }

    /** Only a backlog brings rows out of order. Their places are sorted in memory, and the rows stay on disk. */
    private static void copySorted(Part part, RowWriter out) throws IOException {
        spill(part);
        Map<Long, Long> offsetByTime = new TreeMap<>();
        try (DataInputStream in = open(part)) {
            long offset = 0;
            for (long row = 0; row < part.rows; row++) {
                offsetByTime.put(in.readLong(), offset);
                int length = in.readInt();
                in.skipNBytes(length);
                offset += PREFIX_BYTES + length;
            }
        }
        try (RandomAccessFile in = new RandomAccessFile(part.file.toFile(), "r")) {
            for (long offset : offsetByTime.values()) {
                in.seek(offset + Long.BYTES);
                byte[] row = new byte[in.readInt()];
                in.readFully(row);
                out.write(row);
            }
        }
    }

    private static DataInputStream open(Part part) throws IOException {
        ByteArrayInputStream rest = new ByteArrayInputStream(part.buffered.toByteArray());
        return new DataInputStream(
                Files.exists(part.file)
                        ? new BufferedInputStream(
                                new SequenceInputStream(Files.newInputStream(part.file), rest), 1 << 16)
                        : rest);
    }

    private static void spill(Part part) throws IOException {
        if (part.buffered.size() > 0) {
            Files.write(part.file, part.buffered.toByteArray(), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
            part.buffered = new ByteArrayOutputStream();
        }
    }

    private final class RowWriter {
        private final OutputStream out;
        private boolean begun;

        RowWriter(OutputStream out) {
            this.out = out;
        }

        void write(byte[] row) throws IOException {
            if (begun && row.length > 0) {
                out.write(separator);
            }
            out.write(row);
            begun |= row.length > 0;
        }
    }
}
