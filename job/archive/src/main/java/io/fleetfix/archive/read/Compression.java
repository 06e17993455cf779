package io.fleetfix.archive.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Predicate;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.ArchiveEntry;
import org.apache.commons.compress.archivers.ArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.apache.commons.compress.compressors.z.ZCompressorInputStream;
import org.jspecify.annotations.Nullable;

/** Takes the layers of compression and archiving off a stream. */
final class Compression {
    static final int MAX_LAYERS = 3;
    static final int BUFFER = 1 << 15;

    static final int MAX_DICTIONARY_KB = 128 << 10;

    /** A tar file says what it is only in the middle of its first block. */
    private static final int SIGNATURE_BYTES = 512;

    private Compression() {}

    /**
     * The stream itself if it is not packed.
     *
     * @param in must support marks
     * @param members chooses by name among the files of a zip or tar archive, which are then joined in their order
     */
    static InputStream unpacked(InputStream in, int layers, Predicate<String> members) throws IOException {
        if (layers == 0) {
            return in;
        }
        in.mark(SIGNATURE_BYTES);
        byte[] head = in.readNBytes(SIGNATURE_BYTES);
        in.reset();
        if (ZipArchiveInputStream.matches(head, head.length)) {
            return new Members(new ZipArchiveInputStream(in, UTF_8.name(), true, true), layers - 1, members);
        }
        if (TarArchiveInputStream.matches(head, head.length)) {
            return new Members(new TarArchiveInputStream(in, UTF_8.name()), layers - 1, members);
        }
        InputStream inner = decompressor(in, head);
        return inner == null ? in : unpacked(buffered(inner), layers - 1, members);
    }

    private static InputStream buffered(InputStream in) {
        return new BufferedInputStream(in, BUFFER) {
            /** Makes each read a single one, so that nothing read is lost to a failure just behind it. */
            @Override
            public synchronized int available() {
                return 0;
            }
        };
    }

    private static @Nullable InputStream decompressor(InputStream in, byte[] head) throws IOException {
        if (GzipCompressorInputStream.matches(head, head.length)) {
            return new GZIPInputStream(
                    new FilterInputStream(in) {
                        /** The JDK looks for a further member of a joined file only if some input seems to be left. */
                        @Override
                        public int available() {
                            return 1;
                        }
                    },
                    BUFFER);
        }
        if (BZip2CompressorInputStream.matches(head, head.length)) {
            return new BZip2CompressorInputStream(in, true);
        }
        if (XZCompressorInputStream.matches(head, head.length)) {
            return XZCompressorInputStream.builder()
                    .setInputStream(in)
                    .setDecompressConcatenated(true)
                    .setMemoryLimitKiB(MAX_DICTIONARY_KB)
                    .get();
        }
        return ZCompressorInputStream.matches(head, head.length)
                ? new ZCompressorInputStream(in, MAX_DICTIONARY_KB)
                : null;
    }

    /** The chosen files of an archive, one after the other, each unpacked by itself. */
    static final class Members extends FilterInputStream {
        private final ArchiveInputStream<?> archive;
        private final int layers;
        private final Predicate<String> chosen;
        private InputStream member = nullInputStream();

        Members(ArchiveInputStream<?> archive, int layers, Predicate<String> chosen) {
            super(archive);
            this.archive = archive;
            this.layers = layers;
            this.chosen = chosen;
        }

        /** Moves to the next chosen file and gives its name; null at the end. */
        @Nullable
        String nextName() throws IOException {
            for (ArchiveEntry entry; (entry = archive.getNextEntry()) != null; ) {
                // macOS adds a file of attributes beside each real one.
                boolean attributes = entry.getName().matches("(.*/)?\\._.*");
                if (!entry.isDirectory() && !attributes && chosen.test(entry.getName())) {
                    member = unpacked(buffered(archive), layers, any -> true);
                    return entry.getName();
                }
            }
            return null;
        }

        /** What is left of the file that {@link #nextName} moved to. */
        InputStream member() {
            return member;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int count = member.read(into, offset, length);
            while (count < 0 && nextName() != null) {
                count = member.read(into, offset, length);
            }
            return count;
        }
    }
}
