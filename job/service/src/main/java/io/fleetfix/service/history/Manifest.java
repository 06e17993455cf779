package io.fleetfix.service.history;

import io.fleetfix.service.support.Json;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * What history holds of one partition of a topic. Replacing this one file commits new files together with the offset
 * at which to go on, so a kill at any moment neither loses nor doubles a row.
 *
 * @param topicId Kafka's own. Offsets mean nothing in another topic of the same name
 */
record Manifest(int format, String topicId, long nextOffset, List<Entry> files) {
    static final int FORMAT = 1;

    /**
     * One Parquet file.
     *
     * @param path within the history's folder
     * @param firstMs no row is earlier, as none is later than {@code lastMs}
     * @param merges how often its rows have been merged into a larger file
     */
    record Entry(String path, long rows, long firstMs, long lastMs, int merges, long storedAtMs) {
        boolean overlaps(long fromMs, long toMs) {
            return firstMs <= toMs && lastMs >= fromMs;
        }

        /** A file is committed before it takes its name, and a kill can come between the two. */
        Path locate(Path history) {
            Path file = history.resolve(path);
            return Files.exists(staged(file)) ? staged(file) : file;
        }

        long day() {
            return firstMs / Span.DAY_MS;
        }
    }

    /** The name under which a file is written, which no search for {@code *.parquet} finds. */
    static Path staged(Path file) {
        return file.resolveSibling(file.getFileName() + ".part");
    }

    static Path folder(Path history) {
        return history.resolve("manifests");
    }

    static Path file(Path history, Table<?> table, int partition) {
        return folder(history).resolve(table.name + "-" + partition + ".json");
    }

    /** An empty one if there is no such file. */
    static Manifest read(Path file) throws IOException {
        if (!Files.exists(file)) {
            return new Manifest(FORMAT, "", 0, List.of());
        }
        Manifest manifest = Json.read(file, Manifest.class);
        if (manifest.format != FORMAT) {
            throw new IOException(file + ": has format " + manifest.format + ", and this release reads " + FORMAT);
        }
        return manifest;
    }

    /** The committed files of all partitions of a table. */
    static List<Entry> filesOf(Path history, Table<?> table) throws IOException {
        List<Entry> files = new ArrayList<>();
        for (int partition : partitions(history, table)) {
            files.addAll(read(file(history, table, partition)).files());
        }
        return files;
    }

    /** Those that have a manifest. */
    static List<Integer> partitions(Path history, Table<?> table) throws IOException {
        List<Integer> partitions = new ArrayList<>();
        if (Files.isDirectory(folder(history))) {
            try (DirectoryStream<Path> manifests = Files.newDirectoryStream(folder(history), table.name + "-*.json")) {
                for (Path manifest : manifests) {
                    String name = String.valueOf(manifest.getFileName());
                    if (name.matches(table.name + "-\\d{1,9}\\.json")) {
                        partitions.add(Integer.valueOf(name.replaceAll("\\D", "")));
                    }
                }
            }
        }
        return partitions;
    }
}
