package io.fleetfix.archive.feed;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.read.Dating;
import io.fleetfix.archive.read.FilePart;
import io.fleetfix.archive.read.Format;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** All files of an archive, merged by time of arrival. It ends with the last observation, if it has any. */
public final class Feed implements Archive {

    private final List<FileFeed> feeds = new ArrayList<>();
    private final PriorityQueue<FileFeed> queue = new PriorityQueue<>(Feed::compareHeads);
    private final Map<String, Long> lastEpochGpsNs = new HashMap<>();
    private final List<String> unused = new ArrayList<>();
    private final SameStation sameStation = new SameStation();
    private final SharedNames sharedNames = new SharedNames();
    private final AntennaModels antennaModels = new AntennaModels();
    private int observationsLeft;
    private boolean navigationSeen;
    private @Nullable Input next;

    /** @throws BadInputException from here or while reading, for a file that cannot be used */
    public Feed(List<ArchiveFile> files, FeedOptions options) {
        this(files, options, true);
    }

    /** Corrections for a run that has its observations and ephemerides from elsewhere. */
    public static Feed ofCorrections(List<ArchiveFile> files, FeedOptions options) {
        return new Feed(files, options, false);
    }

    private Feed(List<ArchiveFile> files, FeedOptions options, boolean needsEphemerides) {
        try {
            options.basePositions()
                    .check(files.stream()
                            .filter(file -> file.role() == ArchiveFile.Role.BASE)
                            .toList());
            List<Entry> entries = Entry.all(files, unused::add);
            // Observations say best when the drive was; a navigation file may span days.
            Dating dating = new Dating(
                    options.dateGpsNs(),
                    entries.stream()
                            .sorted(Comparator.comparing(
                                            (Entry entry) -> entry.file().role())
                                    .reversed())
                            .map(Entry::part)
                            .toList());
            for (Entry entry : entries) {
                long dateGpsNs = dating.dateGpsNs(entry.part());
                if (entry.file().role() == ArchiveFile.Role.OBSERVATIONS) {
                    SharedNames.checkArchive(entry, dateGpsNs);
                }
                for (FilePart stretch : Recording.stretches(entry.part())) {
                    FileFeed feed = new FileFeed(
                            entry.file(),
                            new Recording(stretch, dateGpsNs).withKeys(options.keys()),
                            options.dated(dateGpsNs),
                            entries);
                    feeds.add(feed);
                    feed.start();
                    queue.add(feed);
                }
            }
            observationsLeft = observations().isEmpty()
                    ? Integer.MAX_VALUE
                    : observations().size();
            if (needsEphemerides) {
                requireEphemerisSource();
            }
            next = read();
        } catch (BadInputException refused) {
            close();
            throw refused;
        }
    }

    @Override
    public boolean hasNext() {
        return next != null;
    }

    @Override
    public Input next() {
        Input input = next;
        if (input == null) {
            throw new NoSuchElementException();
        }
        next = read();
        return input;
    }

    @Override
    public List<String> sourcesAsGiven() {
        return feeds.stream()
                .filter(feed -> feed.file.role() == ArchiveFile.Role.CORRECTIONS)
                .map(FileFeed::firstSource)
                .distinct()
                .toList();
    }

    @Override
    public double progress() {
        long size = observations().stream()
                .mapToLong(feed -> feed.file.path().toFile().length())
                .sum();
        return observations().stream()
                        .mapToLong(feed -> feed.recording.bytesRead())
                        .sum()
                / (double) max(1, size);
    }

    @Override
    public boolean usesFinalProducts() {
        return feeds.stream().anyMatch(feed -> feed.recording.format().isFinalProduct());
    }

    @Override
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(unused);
        feeds.forEach(feed -> warnings.addAll(feed.recording.faults().warnings(feed.recording.part())));
        warnings.addAll(antennaModels.warnings());
        // One file may be given for two roles.
        return warnings.stream().distinct().toList();
    }

    @Override
    public void close() {
        feeds.forEach(FileFeed::close);
    }

    /** Nothing here depends on the order in which the files were given. */
    private static int compareHeads(FileFeed one, FileFeed other) {
        Input first = requireNonNull(one.head());
        Input second = requireNonNull(other.head());
        int order = Long.compare(first.receivedAtMs(), second.receivedAtMs());
        order = order != 0 ? order : one.file.role().compareTo(other.file.role());
        order = order != 0 ? order : first.key().compareTo(second.key());
        order = order != 0 ? order : Long.compare(one.headGpsNs(), other.headGpsNs());
        return order != 0 ? order : one.file.path().compareTo(other.file.path());
    }

    private List<FileFeed> observations() {
        return feeds.stream()
                .filter(feed -> feed.file.role() == ArchiveFile.Role.OBSERVATIONS)
                .toList();
    }

    private void requireEphemerisSource() {
        if (feeds.stream().map(feed -> feed.recording.format()).noneMatch(Format::mayHoldEphemerides)) {
            throw new BadInputException(
                    (observations().isEmpty() ? feeds : observations())
                            .get(0)
                            .file
                            .path(),
                    (observations().isEmpty() ? "these corrections" : "RINEX observations")
                            + " hold no ephemerides; give a navigation file with --nav");
        }
    }

    private @Nullable Input read() {
        while (observationsLeft > 0 && !queue.isEmpty()) {
            FileFeed feed = queue.remove();
            Input input = requireNonNull(feed.head());
            feed.checkHead(sameStation, sharedNames);
            feed.advance();
            if (feed.head() != null) {
                queue.add(feed);
            } else if (feed.file.role() == ArchiveFile.Role.OBSERVATIONS && --observationsLeft == 0) {
                checkSpans();
            }
            if (input.payload() instanceof Payload.Corrections corrections) {
                corrections.items().forEach(correction -> learn(feed.file.path(), correction));
            }
            if (!repeats(input)) {
                return input;
            }
        }
        return null;
    }

    private void learn(Path file, Correction correction) {
        antennaModels.note(file, correction);
        navigationSeen |= correction instanceof Ephemeris;
        if (correction instanceof GlonassEphemeris glonass) {
            feeds.forEach(feed -> feed.recording.learnChannel(glonass));
        }
    }

    /** Two logs of one vehicle may overlap. */
    private boolean repeats(Input input) {
        if (input.payload() instanceof Payload.Upload upload && upload.epoch() != null) {
            long gpsNs = upload.epoch().gpsNs();
            if (gpsNs <= lastEpochGpsNs.getOrDefault(input.key(), 0L)) {
                return true;
            }
            lastEpochGpsNs.put(input.key(), gpsNs);
        }
        return false;
    }

    /** A file from another day is a mistake, unless it is one of a series of which another covers the drive. */
    private void checkSpans() {
        Span drive = Span.EMPTY;
        for (FileFeed feed : observations()) {
            drive = drive.with(feed.span().fromGpsNs(), feed.span().untilGpsNs());
        }
        Map<String, List<FileFeed>> series = feeds.stream()
                .collect(Collectors.groupingBy(
                        feed -> feed.file.role() + " " + feed.recording.format(), TreeMap::new, Collectors.toList()));
        for (List<FileFeed> alike : series.values()) {
            List<FileFeed> outside = new ArrayList<>();
            for (FileFeed feed : alike) {
                if (!feed.span().overlaps(drive)) {
                    outside.add(feed);
                }
            }
            if (outside.size() == alike.size()) {
                throw new BadInputException(outside.get(0).file.path(), mismatch(outside.get(0), drive));
            }
            if (!outside.isEmpty()) {
                unused.add(outside.get(0).file.path()
                        + (outside.size() > 1 ? " and " + (outside.size() - 1) + " more" : "") + ": not used; "
                        + mismatch(outside.get(0), drive));
            }
        }
        for (FileFeed feed : feeds) {
            if (feed.file.role() == ArchiveFile.Role.BASE && !navigationSeen) {
                throw new BadInputException(
                        feed.file.path(),
                        "a base needs ephemerides of its own; give --nav, which may be the vehicle's UBX log");
            }
        }
    }

    private static String mismatch(FileFeed feed, Span drive) {
        Span span = feed.span();
        String when = span.fromGpsNs() > drive.untilGpsNs()
                ? "begin at " + GpsTime.text(span.fromGpsNs())
                : "end at " + GpsTime.text(span.untilGpsNs());
        return "its " + feed.file.role().content + " are from another time: they " + when + ", and the drive is from "
                + drive;
    }
}
