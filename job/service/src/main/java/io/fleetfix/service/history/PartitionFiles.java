package io.fleetfix.service.history;

import static java.lang.Math.min;

import io.fleetfix.service.support.Json;
import io.fleetfix.service.support.SafeFiles;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The Parquet files of one partition of a topic, which only the holder of its lock changes. */
final class PartitionFiles implements Closeable {
    /** This many files of one generation are merged, so each row is rewritten only a few times. */
    private static final int MERGED_AT_ONCE = 16;

    private static final long MAX_MERGED_ROWS = 4_000_000;
    /** A day that has got no rows for this long is taken as complete, and its small files are merged. */
    private static final long SETTLED_MS = 3_600_000;

    private final Path history;
    private final Table<?> table;
    private final Database database;
    private final int partition;
    private final String namePrefix;
    private final Path manifestFile;
    private final FileChannel lock;
    private final List<Manifest.Entry> files;
    private Manifest committed;

    /** The files that have only been merged since the last commit, and what they became. No row of theirs has changed. */
    private final Set<Manifest.Entry> merged = new HashSet<>();

    /** Another process has the partition's lock. */
    static final class InUseException extends IOException {
        private static final long serialVersionUID = 1;

        InUseException(Path manifest) {
            super("another process is writing " + manifest);
        }
    }

    /** Finishes what a kill left undone, so that the folder has just the files that the manifest lists. */
    PartitionFiles(Path history, Table<?> table, int partition, Database database) throws IOException {
        this.history = history;
        this.table = table;
        this.database = database;
        this.partition = partition;
        namePrefix = partition + "-";
        Path manifests = Files.createDirectories(Manifest.folder(history));
        manifestFile = Manifest.file(history, table, partition);
        lock = SafeFiles.tryLock(manifests.resolve(table.name + "-" + partition + ".lock"))
                .orElseThrow(() -> new InUseException(manifestFile));
        try {
            committed = Manifest.read(manifestFile);
            files = new ArrayList<>(committed.files());
            recover();
        } catch (IOException | RuntimeException failure) {
            lock.close();
            throw failure;
        }
    }

    Manifest committed() {
        return committed;
    }

    List<Manifest.Entry> overlapping(Span span) {
        return files.stream()
                .filter(file -> file.overlaps(span.fromMs(), span.toMs()))
                .toList();
    }

    String scan(List<Manifest.Entry> some) {
        return table.scan(some.stream().map(file -> file.locate(history)).toList());
    }

    /** Adds a file with a query's rows, which all lie in this span of one day. It counts from the next commit. */
    void add(String query, Span span, int merges, long storedAtMs) throws IOException, SQLException {
        String path = "%s/day=%s/%s%s.parquet"
                .formatted(
                        table.name, LocalDate.ofEpochDay(span.fromMs() / Span.DAY_MS), namePrefix, UUID.randomUUID());
        Path unfinished = Manifest.staged(history.resolve(path));
        Files.createDirectories(unfinished.getParent());
        long rows = database.writeParquet(query + " ORDER BY " + table.order(), unfinished);
        if (rows == 0) {
            Files.delete(unfinished);
        } else {
            try (FileChannel written = FileChannel.open(unfinished, StandardOpenOption.WRITE)) {
                written.force(false);
            }
            files.add(new Manifest.Entry(path, rows, span.fromMs(), span.toMs(), merges, storedAtMs));
        }
    }

    /** Puts a query's rows in place of one file's. */
    void replace(Manifest.Entry file, String query) throws IOException, SQLException {
        add(query, new Span(file.firstMs(), file.lastMs()), file.merges(), file.storedAtMs());
        files.remove(file);
    }

    void commit(String topicId, long nextOffset) throws IOException {
        Manifest before = committed;
        committed = new Manifest(Manifest.FORMAT, topicId, nextOffset, List.copyOf(files));
        if (!committed.equals(before)) {
            Set<Manifest.Entry> had = new HashSet<>(before.files());
            Set<Manifest.Entry> kept = new HashSet<>(files);
            List<Manifest.Entry> old =
                    before.files().stream().filter(file -> !kept.contains(file)).toList();
            List<Manifest.Entry> fresh =
                    files.stream().filter(file -> !had.contains(file)).toList();
            // Before, in case of a kill. After, for a summary that was begun in between.
            outdateSummaries(old, fresh);
            SafeFiles.replace(manifestFile, Json.of(committed));
            outdateSummaries(old, fresh);
            swap(paths(old.stream()), paths(fresh.stream()));
        }
        merged.clear();
    }

    private void outdateSummaries(List<Manifest.Entry> old, List<Manifest.Entry> fresh) throws IOException {
        for (Manifest.Entry file : Stream.concat(old.stream(), fresh.stream()).toList()) {
            if (table == Table.SOLUTIONS && !merged.contains(file)) {
                Summaries.outdate(history, new Span(file.firstMs(), file.lastMs()));
            }
        }
    }

    /** How many of the {@link Forgotten} vehicles a partition has been rid of. */
    static int erasures(Path history, Table<?> table, int partition) throws IOException {
        Path file = erasuresFile(history, table, partition);
        return Files.exists(file) ? Json.read(file, Integer.class) : 0;
    }

    /** Rewrites the files that have rows of a newly forgotten vehicle. Each is committed at once, to need little room. */
    void erase(Forgotten forgotten) throws IOException, SQLException {
        Set<String> hashes = forgotten.after(erasures(history, table, partition));
        if (hashes.isEmpty()) {
            return;
        }
        for (Manifest.Entry file : List.copyOf(files)) {
            String rows = "FROM " + scan(List.of(file));
            List<String> names = new ArrayList<>();
            database.query(
                    "SELECT DISTINCT vehicle " + rows + " WHERE vehicle IS NOT NULL",
                    row -> names.add(row.getString(1)));
            names.removeIf(name -> !hashes.contains(Forgotten.hash(name)));
            if (!names.isEmpty()) {
                replace(
                        file,
                        rows
                                + names.stream()
                                        .map(Database::literal)
                                        .collect(Collectors.joining(
                                                ", ", " WHERE vehicle IS NULL OR vehicle NOT IN (", ")")));
                commit(committed.topicId(), committed.nextOffset());
            }
        }
        SafeFiles.replace(
                erasuresFile(history, table, partition),
                Json.of(forgotten.entries().size()));
    }

    private static Path erasuresFile(Path history, Table<?> table, int partition) {
        return Manifest.folder(history).resolve(table.name + "-" + partition + ".erasures");
    }

    /** Drops the files that were stored too long ago, and merges one group of small ones. */
    void tidy(long nowMs, long expiredBeforeMs) throws IOException, SQLException {
        files.removeIf(file -> file.storedAtMs() < expiredBeforeMs);
        List<Manifest.Entry> group =
                files.stream().collect(Collectors.groupingBy(Manifest.Entry::day)).values().stream()
                        .map(day -> dueForMerging(day, nowMs))
                        .filter(due -> due.size() > 1)
                        .findFirst()
                        .orElse(List.of());
        if (!group.isEmpty()) {
            add(
                    "FROM " + scan(group),
                    group.stream()
                            .map(file -> new Span(file.firstMs(), file.lastMs()))
                            .reduce(Span::union)
                            .orElseThrow(),
                    1 + group.stream().mapToInt(Manifest.Entry::merges).max().orElseThrow(),
                    group.stream().mapToLong(Manifest.Entry::storedAtMs).max().orElseThrow());
            merged.addAll(group);
            merged.add(files.get(files.size() - 1));
            files.removeAll(group);
        }
        commit(committed.topicId(), committed.nextOffset());
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }

    private static List<Manifest.Entry> dueForMerging(List<Manifest.Entry> day, long nowMs) {
        List<Manifest.Entry> small = day.stream()
                .filter(file -> file.rows() <= MAX_MERGED_ROWS / MERGED_AT_ONCE)
                .toList();
        List<Manifest.Entry> due = day.stream().allMatch(file -> nowMs - file.storedAtMs() > SETTLED_MS)
                ? small
                : small.stream().collect(Collectors.groupingBy(Manifest.Entry::merges)).values().stream()
                        .filter(generation -> generation.size() >= MERGED_AT_ONCE)
                        .findFirst()
                        .orElse(List.of());
        return due.subList(0, min(due.size(), MERGED_AT_ONCE));
    }

    /**
     * Makes the folder show what the manifest says. Other programs list the folder and then open its files, and no
     * file system swaps many files at once. So the old ones become unreadable before a new one appears: a query that
     * meets the swap fails, and never gets a row twice or misses one.
     */
    private static void swap(List<Path> old, List<Path> fresh) throws IOException {
        for (Path file : fresh.isEmpty() ? List.<Path>of() : old) {
            Path notice = Files.writeString(Manifest.staged(file), "This file is being replaced. Run the query again.");
            Files.move(notice, file, StandardCopyOption.ATOMIC_MOVE);
        }
        for (Path file : fresh) {
            SafeFiles.moveIntoPlace(Manifest.staged(file), file);
        }
        for (Path file : old) {
            remove(file);
        }
    }

    private List<Path> paths(Stream<Manifest.Entry> entries) {
        return entries.map(file -> history.resolve(file.path())).toList();
    }

    private void recover() throws IOException {
        Set<Path> listed = files.stream().map(file -> file.locate(history)).collect(Collectors.toSet());
        List<Path> old = new ArrayList<>();
        // Unlike a walk, this does not fail on the files that other partitions' writers remove meanwhile.
        for (File day : inside(history.resolve(table.name).toFile())) {
            for (File file : inside(day)) {
                if (!file.getName().startsWith(namePrefix) || listed.contains(file.toPath())) {
                    continue;
                }
                if (file.getName().endsWith(".parquet")) {
                    old.add(file.toPath());
                } else {
                    remove(file.toPath());
                }
            }
        }
        swap(
                old,
                paths(files.stream()).stream()
                        .filter(file -> !listed.contains(file))
                        .toList());
    }

    private static File[] inside(File folder) {
        return Objects.requireNonNullElse(folder.listFiles(), new File[0]);
    }

    private static void remove(Path file) throws IOException {
        Files.deleteIfExists(file);
        try {
            Files.deleteIfExists(file.getParent());
        } catch (java.nio.file.DirectoryNotEmptyException inUse) {
            // The day has other files.
        }
    }
}
