package io.fleetfix.archive.feed;

import io.fleetfix.archive.feed.ArchiveFile.Role;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.read.Contents;
import io.fleetfix.archive.read.Dating;
import io.fleetfix.archive.read.FilePart;
import io.fleetfix.archive.read.Format;
import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One vehicle's folder, which holds its files under any names. Their content says what each is for. Only a base and a
 * rover look alike, so there the name decides.
 */
public record DriveFolder(Path folder) {
    private static final int MAX_DEPTH = 3;

    /** A stream sends each of its kinds of message within this many records. */
    private static final int ITEMS_READ = 2000;

    /** What people keep beside a drive. Leaving one of these out needs no warning. */
    private static final String NOTES =
            "(?i).*\\.(md|txt|conf|json|jsonl|html|pdf|png|jpg|kml|gpx|geojson)|readme|license";

    /** The folders in this one, in the order of their names. */
    public static List<DriveFolder> allIn(Path parent) {
        if (!Files.isDirectory(parent)) {
            throw new BadInputException(parent, Files.exists(parent) ? "is a file, not a folder" : "no such folder");
        }
        List<DriveFolder> drives = Entry.visibleIn(parent).stream()
                .filter(path -> Files.isDirectory(path) && !path.endsWith("__MACOSX"))
                .map(DriveFolder::new)
                .toList();
        if (drives.isEmpty()) {
            throw new BadInputException(parent, "holds no folder; put each vehicle's files in a folder of its own");
        }
        return drives;
    }

    public String vehicle() {
        return String.valueOf(folder.getFileName());
    }

    /**
     * The files with their roles.
     *
     * @param dateGpsNs the date that the user gave, or 0
     * @param warnings is told of each file that cannot be read
     */
    public List<ArchiveFile> files(long dateGpsNs, Consumer<String> warnings) {
        List<FilePart> parts = new ArrayList<>();
        collect(folder, MAX_DEPTH, parts, warnings);
        Dating dating = new Dating(dateGpsNs, parts);
        Set<ArchiveFile> files = new LinkedHashSet<>();
        List<Path> observed = new ArrayList<>();
        List<Path> withEphemerides = new ArrayList<>();
        for (FilePart part : parts) {
            Role role = Role.OBSERVATIONS.fitting(Entry.format(part));
            if (Entry.format(part) == Format.RECEIVER_STREAM) {
                role = streamRole(part, dating.dateGpsNs(part), withEphemerides, warnings);
            }
            if (role == Role.OBSERVATIONS) {
                observed.add(part.path());
            } else if (role != null) {
                files.add(new ArchiveFile(role, role == Role.IMU ? vehicle() : null, part.path()));
            }
        }
        boolean roverIsNamed = observed.stream().anyMatch(path -> says(path, "rover"));
        for (Path path : observed) {
            boolean base = !says(path, "rover") && (roverIsNamed || says(path, "base"));
            files.add(
                    base
                            ? new ArchiveFile(Role.BASE, null, path)
                            : new ArchiveFile(Role.OBSERVATIONS, vehicle(), path));
        }
        if (!has(files, Role.OBSERVATIONS)) {
            throw new BadInputException(folder, "holds no observations of a vehicle");
        }
        if (parts.stream().map(Entry::format).noneMatch(Format::mayHoldEphemerides)) {
            throw new BadInputException(folder, "holds no ephemerides; add a navigation file");
        }
        // A base needs shared ephemerides, and its own stream may have none.
        if (has(files, Role.BASE) && !has(files, Role.NAVIGATION)) {
            withEphemerides.forEach(path -> files.add(new ArchiveFile(Role.NAVIGATION, null, path)));
        }
        return List.copyOf(files);
    }

    private static boolean has(Set<ArchiveFile> files, Role role) {
        return files.stream().anyMatch(file -> file.role() == role);
    }

    private boolean says(Path file, String word) {
        return folder.relativize(file).toString().toLowerCase(Locale.ROOT).contains(word);
    }

    private static void collect(Path folder, int depth, List<FilePart> parts, Consumer<String> warnings) {
        for (Path path : Entry.visibleIn(folder)) {
            if (!Files.isDirectory(path)) {
                try {
                    parts.addAll(Contents.of(path).parts().stream()
                            .filter(part -> !Entry.format(part).holdsPositions())
                            .toList());
                } catch (BadInputException unreadable) {
                    if (!String.valueOf(path.getFileName()).matches(NOTES)) {
                        warnings.accept(unreadable.getMessage() + "; not used");
                    }
                }
            } else if (depth > 1) {
                collect(path, depth - 1, parts, warnings);
            }
        }
    }

    /** Null for a log with nothing to use, such as a receiver's own NMEA. */
    private static @Nullable Role streamRole(
            FilePart part, long dateGpsNs, List<Path> withEphemerides, Consumer<String> warnings) {
        List<Item> items;
        try (Recording recording = new Recording(part, dateGpsNs)) {
            items = Stream.generate(recording::next)
                    .takeWhile(Objects::nonNull)
                    .limit(ITEMS_READ)
                    .toList();
            if (dateGpsNs == 0 && Dating.isNeededBy(recording)) {
                throw new BadInputException(
                        part, "its RTCM messages do not say the week, and no other file does: give --date YYYY-MM-DD");
            }
            if (items.isEmpty() && !recording.messages().keySet().equals(Set.of("NMEA"))) {
                warnings.accept(part + ": holds no observations, ephemerides or corrections; not used");
            }
        }
        if (items.stream().anyMatch(item -> item.epoch() != null)) {
            if (items.stream().flatMap(item -> item.corrections().stream()).anyMatch(Ephemeris.class::isInstance)) {
                withEphemerides.add(part.path());
            }
            return Role.OBSERVATIONS;
        }
        if (items.stream().anyMatch(item -> !item.source().isEmpty())) {
            return Role.CORRECTIONS;
        }
        return items.isEmpty() ? null : Role.NAVIGATION;
    }
}
