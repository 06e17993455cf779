package io.fleetfix.archive.inspect;

import io.fleetfix.archive.feed.Span;
import io.fleetfix.archive.read.BadInputException;
import io.fleetfix.archive.read.Contents;
import io.fleetfix.archive.read.Dating;
import io.fleetfix.archive.read.Faults;
import io.fleetfix.archive.read.FilePart;
import io.fleetfix.archive.read.Format;
import io.fleetfix.archive.read.Item;
import io.fleetfix.archive.read.Recording;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.IggTropRow;
import io.fleetfix.positioning.gnss.codec.service.ServiceDecoder;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.regional.AtmosphereGrid;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one file holds. */
public final class Inspection {
    private final FilePart part;
    private final Format format;
    private final Faults faults;
    private final Map<String, Long> messages;
    private final Map<String, Long> records = new TreeMap<>();
    private final Map<String, Set<String>> signals = new TreeMap<>();
    private final Set<Satellite> satellites = new TreeSet<>();
    private final Set<String> sources = new TreeSet<>();
    private final List<String> problems = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private Span span = Span.EMPTY;
    private double[] rowMeans = {};
    private @Nullable Vector3 stationEcefM;

    private Inspection(FilePart part, long dateGpsNs, SpartnKeys keys, boolean asPositions) {
        this.part = part;
        try (Recording recording =
                asPositions ? Recording.ofPositions(part, dateGpsNs) : new Recording(part, dateGpsNs).withKeys(keys)) {
            for (Item item = recording.next(); item != null; item = recording.next()) {
                take(item, dateGpsNs != 0 || !Dating.isNeededBy(recording));
            }
            format = recording.format();
            faults = recording.faults();
            messages = recording.messages();
            notes.addAll(faults.notes());
            advise(recording, dateGpsNs == 0 && Dating.isNeededBy(recording));
        }
    }

    /** Reads the whole file: one inspection, or one for each kind of file in an archive. The date is 0 if none was given. */
    public static List<Inspection> of(Path path, long dateGpsNs, SpartnKeys keys) {
        Contents contents = Contents.of(path);
        Dating dating = new Dating(dateGpsNs, contents.parts());
        List<Inspection> all = contents.parts().stream()
                .map(part -> new Inspection(part, dating.dateGpsNs(part), keys, false).orItsTrack(dateGpsNs))
                .toList();
        if (!contents.unknown().isEmpty()) {
            all.get(0).notes.add("the archive also holds what is not read: " + Contents.names(contents.unknown()));
        }
        return all;
    }

    /** A log of NMEA alone is of no use as observations, but its positions can serve as a reference. */
    private Inspection orItsTrack(long dateGpsNs) {
        if (format != Format.RECEIVER_STREAM || !Set.of("NMEA").containsAll(messages.keySet())) {
            return this;
        }
        try {
            Inspection track = new Inspection(part, dateGpsNs, SpartnKeys.NONE, true);
            track.notes.add("it can be a reference track, but it has no raw measurements: " + Recording.ENABLE_RAWX);
            return track.records.isEmpty() ? this : track;
        } catch (BadInputException undated) {
            problems.add("as a reference track: " + undated.getMessage());
            return this;
        }
    }

    /** As lines for a person. */
    public List<String> text() {
        List<String> lines = new ArrayList<>(List.of(part + ": " + format.title()));
        line(lines, "Span", span.isEmpty() ? "" : span + " GPS time");
        line(lines, "Records", counts(records));
        line(lines, "Satellites", satellites.stream().map(Satellite::toString).collect(Collectors.joining(" ")));
        signals.forEach((system, names) -> line(lines, system, String.join(" ", names)));
        line(lines, "Means", String.join(" ", means()));
        line(lines, "Sources", String.join(", ", sources));
        line(lines, "Station", stationEcefM == null ? "" : "ECEF " + String.join(" ", station(stationEcefM)));
        line(lines, "Messages", counts(messages));
        line(lines, "Damaged", faults.count() == 0 ? "nothing" : faults.count() + " records");
        faults.first().forEach(fault -> line(lines, "", fault));
        notes.forEach(note -> line(lines, "Note", note));
        problems.forEach(problem -> line(lines, "Problem", problem));
        return lines;
    }

    /** As the fields of a JSON object, for scripts. */
    public Map<String, @Nullable Object> facts() {
        Map<String, @Nullable Object> facts = new LinkedHashMap<>();
        facts.put("file", part.path().toString());
        facts.put("format", Text.word(format));
        facts.put("from", span.isEmpty() ? null : GpsTime.text(span.fromGpsNs()));
        facts.put("until", span.isEmpty() ? null : GpsTime.text(span.untilGpsNs()));
        facts.put("records", records);
        facts.put("messages", messages);
        facts.put("satellites", satellites.stream().map(Satellite::toString).toList());
        facts.put("signals", signals);
        facts.put("sources", sources);
        facts.put("station_ecef_m", stationEcefM == null ? null : numbers(station(stationEcefM)));
        facts.put("row_means", numbers(means()));
        facts.put("damaged", faults.count());
        facts.put("first_faults", faults.first());
        facts.put("notes", notes);
        facts.put("problems", problems);
        facts.put("members", part.members());
        return facts;
    }

    private void take(Item item, boolean dated) {
        if (item.row().length > 0) {
            span = span.with(item.gpsNs(), item.gpsNs());
            long count = records.merge("rows", 1L, Long::sum);
            // A wheel speed is counted apart, because most rows may have none.
            double[] row = item.row();
            int width = Math.min(row.length, Item.WHEEL_SPEED);
            if (width < row.length && !Double.isNaN(row[width])) {
                records.merge("wheel_speeds", 1L, Long::sum);
            }
            double[] before = count == 1 ? row : rowMeans;
            rowMeans = IntStream.range(0, width)
                    .mapToDouble(i -> before[i] + (row[i] - before[i]) / count)
                    .toArray();
        }
        if (item.sensors() != null) {
            records.merge("imu_samples", (long) item.sensors().samples().size(), Long::sum);
            item.sensors().wheels().forEach(one -> records.merge("wheel_speeds", 1L, Long::sum));
        }
        Epoch epoch = item.epoch();
        if (epoch != null) {
            records.merge("epochs", 1L, Long::sum);
            span = span.with(epoch.gpsNs(), epoch.gpsNs());
            stationEcefM = item.antennaEcefM();
            for (Observation observation : epoch.observations()) {
                satellites.add(observation.satellite());
                signals.computeIfAbsent(observation.satellite().constellation().title(), any -> new TreeSet<>())
                        .add(observation.signal());
            }
        }
        for (Correction correction : item.corrections()) {
            String kind = correction instanceof Ephemeris
                    ? "Ephemeris"
                    : correction.getClass().getSimpleName();
            records.merge(kind.replaceAll("(?<=.)(?=[A-Z])", "_").toLowerCase(Locale.ROOT), 1L, Long::sum);
            // A stream spans the time in which it was recorded, not the times that its ephemerides refer to.
            long gpsNs = messagesTime(item, correction);
            boolean timeless =
                    correction instanceof IggTropRow || (correction instanceof AtmosphereGrid && correction.isPooled());
            span = !dated || timeless ? span : span.with(gpsNs, gpsNs);
            if (correction instanceof Correction.OfSatellite one) {
                satellites.add(one.satellite());
            }
        }
        if (!item.source().isEmpty()) {
            sources.add(ServiceDecoder.sourceName(null, item.source()));
        }
    }

    private static long messagesTime(Item item, Correction correction) {
        return item.gpsNs() > correction.validFromGpsNs() ? item.gpsNs() : correction.gpsNs();
    }

    private void advise(Recording recording, boolean undated) {
        if (undated) {
            problems.add("its " + Dating.undatedMessages(recording)
                    + " do not say the week; give --date, or use it beside a file that does");
        } else if (Dating.lacksEpochs(recording)) {
            problems.add(Dating.ENABLE_EPOCHS);
        } else if (format == Format.RECEIVER_STREAM
                && !hasMessage("UBX RXM-RAW")
                && !hasMessage("RTCM")
                && messages.keySet().stream().noneMatch(ServiceDecoder::isService)) {
            if (hasMessage("UBX RXM-SFRB")) {
                notes.add("navigation pages alone, which have no date: give it as --nav, beside the observations");
            }
            problems.add("no raw measurements: " + Recording.ENABLE_RAWX);
        } else if (records.isEmpty()) {
            problems.add("it holds nothing that can be used");
        }
        if (records.containsKey("epochs") && !records.containsKey("ephemeris")) {
            boolean silent = messages.containsKey("UBX RXM-RAWX") && !hasMessage("UBX RXM-SFRB");
            notes.add("no ephemerides: give --nav"
                    + (silent ? ", or set CFG-MSGOUT-UBX_RXM_SFRBX_USB, or _UART1, to 1 on the receiver" : ""));
        }
        if (records.containsKey("epochs") && stationEcefM == null && !hasMessage("UBX RXM-RAW")) {
            notes.add("it states no position: as a base it needs --base-position");
        }
        if (records.containsKey("ssr_orbit") != records.containsKey("ssr_clock")) {
            problems.add("SSR needs both orbit and clock corrections, and it has only one of them");
        }
        if (records.containsKey("regional_delays")
                && !records.containsKey("atmosphere_grid")
                && sources.stream().anyMatch(source -> source.startsWith("clas"))) {
            notes.add(AtmosphereGrid.ABSENT);
        }
        if (format.isFinalProduct()) {
            notes.add("a final product: a live system would not have had it");
        }
    }

    private boolean hasMessage(String start) {
        return messages.keySet().stream().anyMatch(type -> type.startsWith(start));
    }

    /** A table's column means show a wrong unit or sign at a glance. */
    private List<String> means() {
        return Arrays.stream(rowMeans).mapToObj(mean -> Text.fixed(mean, 6)).toList();
    }

    private static List<String> station(Vector3 ecefM) {
        return Stream.of(ecefM.x(), ecefM.y(), ecefM.z())
                .map(value -> Text.fixed(value, 4))
                .toList();
    }

    private static String counts(Map<String, Long> counts) {
        return counts.entrySet().stream()
                .map(entry -> entry.getKey() + " (" + entry.getValue() + ")")
                .collect(Collectors.joining(", "));
    }

    private static void line(List<String> lines, String label, String content) {
        if (!content.isEmpty()) {
            lines.add(String.format(Locale.ROOT, "  %-11s %s", label, content));
        }
    }

    private static List<BigDecimal> numbers(List<String> texts) {
        return texts.stream().map(BigDecimal::new).toList();
    }
}
