package io.fleetfix.archive.feed;

import io.fleetfix.archive.feed.ArchiveFile.Role;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.read.Contents;
import io.fleetfix.archive.read.FilePart;
import io.fleetfix.archive.read.Format;
import io.fleetfix.archive.read.Recording;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** One thing to read for a file that the user named: the file, one in its folder, or those of one kind in its zip. */
record Entry(ArchiveFile file, FilePart part) {

    /** What is left over in an archive is told to {@code warnings}. */
    static List<Entry> all(List<ArchiveFile> files, Consumer<String> warnings) {
        List<Entry> entries = new ArrayList<>();
        Map<Path, Contents> contents = new LinkedHashMap<>();
        for (ArchiveFile given : files) {
            for (ArchiveFile file : inFolder(given.role() == Role.IMU ? given.inVehicleOf(files) : given)) {
                entries.addAll(chosen(
                        file,
                        contents.computeIfAbsent(file.path(), Contents::of).parts()));
            }
        }
        contents.forEach((path, inside) -> {
            List<String> unused = new ArrayList<>(inside.unknown());
            for (FilePart part : inside.parts()) {
                if (entries.stream().noneMatch(entry -> entry.part.equals(part))) {
                    // A station's download brings its own ephemerides.
                    if (format(part) == Format.RINEX_NAVIGATION) {
                        entries.add(new Entry(new ArchiveFile(Role.NAVIGATION, null, path), part));
                    } else {
                        unused.addAll(part.members());
                    }
                }
            }
            if (!unused.isEmpty()) {
                warnings.accept(path + ": not used: " + Contents.names(unused));
            }
        });
        entries.addAll(ephemeridesForBase(entries));
        return entries;
    }

    /**
     * A base's ranges are modelled with shared ephemerides. If nothing else can give them, the only vehicle's log does.
     * Of several vehicles none is asked, because one must not change another's result.
     */
    private static List<Entry> ephemeridesForBase(List<Entry> entries) {
        List<Entry> logs = entries.stream()
                .filter(entry -> entry.file.role() == Role.OBSERVATIONS)
                .toList();
        if (entries.stream().noneMatch(entry -> entry.file.role() == Role.BASE)
                || logs.stream().map(log -> log.file.nameOrStem()).distinct().count() != 1
                || entries.stream()
                        .anyMatch(entry ->
                                !logs.contains(entry) && format(entry.part).mayHoldEphemerides())) {
            return List.of();
        }
        return logs.stream()
                .filter(log -> format(log.part).mayHoldEphemerides())
                .map(log -> new Entry(new ArchiveFile(Role.NAVIGATION, null, log.file.path()), log.part))
                .toList();
    }

    static Format format(FilePart part) {
        try (Recording recording = new Recording(part, 0)) {
            return recording.format();
        }
    }

    /** If none fits, the first stands for all, and is refused with the flag that it belongs with. */
    private static List<Entry> chosen(ArchiveFile file, List<FilePart> parts) {
        List<FilePart> fitting = parts.size() == 1
                ? parts
                : parts.stream()
                        .filter(part -> file.role().fitting(format(part)) == file.role())
                        .toList();
        // A stream fits any flag. Beside a file made for this one, it is the same data again or something else.
        if (fitting.size() > 1 && file.role() != Role.CORRECTIONS) {
            fitting = fitting.stream()
                    .filter(part -> format(part) != Format.RECEIVER_STREAM)
                    .toList();
        }
        return (fitting.isEmpty() ? parts.subList(0, 1) : fitting)
                .stream().map(part -> new Entry(file, part)).toList();
    }

    private static List<ArchiveFile> inFolder(ArchiveFile file) {
        if (file.role() != Role.CORRECTIONS || !Files.isDirectory(file.path())) {
            return List.of(file);
        }
        List<ArchiveFile> inside = visibleIn(file.path()).stream()
                .filter(Files::isRegularFile)
                .map(path -> new ArchiveFile(file.role(), file.name(), path))
                .toList();
        if (inside.isEmpty()) {
            throw new BadInputException(file.path(), "the folder is empty");
        }
        return inside;
    }

    /** In the order of their names. */
    static List<Path> visibleIn(Path folder) {
        try (Stream<Path> paths = Files.list(folder)) {
            return paths.filter(path -> !String.valueOf(path.getFileName()).startsWith("."))
                    .sorted()
                    .toList();
        } catch (IOException failure) {
            throw BadInputException.of(folder, failure);
        }
    }
}
