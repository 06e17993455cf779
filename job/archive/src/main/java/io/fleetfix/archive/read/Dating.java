package io.fleetfix.archive.read;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.codec.service.ServiceDecoder;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the week of RTCM and L6 streams, most of whose messages carry only a time of week. */
public final class Dating {
    /** GPS's short week is placed from 2012 on. These messages are newer than that, so they show that it is right. */
    private static final Pattern RECENT_MESSAGE =
            Pattern.compile("RTCM (104[2-6]|10[5-9]\\d|1[12]\\d\\d|4076.*)|SPARTN.*|UBX RXM-PMP");

    public static final String ENABLE_EPOCHS = "Galileo HAS does not say the hour, so its log needs RXM-RAWX too";

    private static final int ITEMS_READ = 200;

    private final long givenGpsNs;
    private final List<FilePart> files;
    private final Map<FilePart, Long> ownDates = new HashMap<>();

    /** The date that the user gave, or 0, and the files of one run, best witness first. */
    public Dating(long givenGpsNs, List<FilePart> files) {
        this.givenGpsNs = givenGpsNs;
        this.files = files;
    }

    /** The given date, else a stream's own, else another file's; 0 if there is none or the format needs none. */
    public long dateGpsNs(FilePart part) {
        if (givenGpsNs != 0) {
            return givenGpsNs;
        }
        try (Recording recording = new Recording(part, 0)) {
            if (recording.format() != Format.RECEIVER_STREAM) {
                return 0;
            }
        }
        return Stream.concat(Stream.of(part), files.stream())
                .mapToLong(file -> ownDates.computeIfAbsent(file, Dating::ownDateGpsNs))
                .filter(date -> date != 0)
                .findFirst()
                .orElse(0);
    }

    /** About when a file was recorded, from its own content alone; 0 if it does not say. */
    static long ownDateGpsNs(FilePart part) {
        try (Recording recording = new Recording(part, 0)) {
            if (Set.of(Format.ANTEX, Format.IGGTROP, Format.CLAS_GRID, Format.SINEX_BIASES)
                    .contains(recording.format())) {
                return 0;
            }
            List<Correction> corrections = new ArrayList<>();
            for (Item item; corrections.size() < ITEMS_READ && (item = recording.next()) != null; ) {
                if (item.epoch() != null) {
                    return item.gpsNs();
                }
                corrections.addAll(item.corrections());
            }
            if (recording.format() == Format.RECEIVER_STREAM) {
                if (recording.messages().keySet().stream().noneMatch(RECENT_MESSAGE.asMatchPredicate())) {
                    return 0;
                }
                // Streams have been seen with a wrong Galileo week, but not with a wrong GPS week.
                Predicate<Correction> gps = one -> one instanceof Ephemeris ephemeris
                        && ephemeris.satellite().constellation() == Constellation.GPS;
                if (corrections.stream().anyMatch(gps)) {
                    corrections.removeIf(gps.negate());
                }
            }
            return corrections.stream()
                    .mapToLong(Correction::gpsNs)
                    .sorted()
                    .skip(corrections.size() / 2)
                    .findFirst()
                    .orElse(0);
        }
    }

    /** For a complaint about a stream that needs a date. */
    public static String undatedMessages(Recording recording) {
        return recording.messages().keySet().stream().anyMatch(ServiceDecoder::needsWeek)
                ? "L6 frames"
                : "RTCM messages";
    }

    /** Whether a log has E6 pages but not the epochs that say their hour. */
    public static boolean lacksEpochs(Recording recording) {
        Set<String> types = recording.messages().keySet();
        return types.stream().anyMatch(ServiceDecoder::needsEpochs) && !types.contains("UBX RXM-RAWX");
    }

    /** Whether a stream that was read without a date had messages that need one. */
    public static boolean isNeededBy(Recording recording) {
        return recording.messages().keySet().stream()
                .anyMatch(type -> type.startsWith("RTCM") || ServiceDecoder.needsWeek(type));
    }
}
