package io.fleetfix.archive.read;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import io.fleetfix.text.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One open file of any format. */
public final class Recording implements Closeable {
    /** The advice for a log without raw measurements. */
    public static final String ENABLE_RAWX =
            "a u-blox receiver must send RXM-RAWX (set CFG-MSGOUT-UBX_RXM_RAWX_USB, or _UART1, to 1)";

    private final FilePart part;
    private final Faults faults = new Faults();
    private final Map<String, Long> messages = new TreeMap<>();
    private final Map<Satellite, Integer> glonassChannels = new HashMap<>();
    private final Unpacker content;
    private final InputStream bytes;
    private final Format format;
    private final ItemReader reader;

    /** The lines of a RINEX observation file; null for any other. */
    private @Nullable Lines observations;

    private SpartnKeys keys = SpartnKeys.NONE;

    /**
     * Opens a file that holds one kind of data.
     *
     * @param dateGpsNs about when it was recorded, for formats that do not say the week; 0 if that is not known
     */
    public Recording(Path path, long dateGpsNs) {
        this(Contents.of(path).only(), dateGpsNs);
    }

    /** Opens one of a file's {@link Contents}, or one of their {@link #stretches}. */
    public Recording(FilePart part, long dateGpsNs) {
        this(part, dateGpsNs, false);
    }

    private Recording(FilePart part, long dateGpsNs, boolean forPositions) {
        this.part = part;
        try {
            content = new Unpacker(part.path(), part::includes, faults);
        } catch (IOException failure) {
            throw BadInputException.of(part, failure);
        }
        try {
            byte[] head = content.readNBytes(Format.HEAD_BYTES);
            Format found = recognise(head);
            format = forPositions ? found.asPositions(head) : found;
            bytes = new SequenceInputStream(new ByteArrayInputStream(head), new Unclosed(content));
            reader = reader(head, dateGpsNs);
        } catch (IOException failure) {
            close();
            throw BadInputException.of(part, failure);
        } catch (BadInputException refused) {
            close();
            throw refused;
        }
    }

    /** Opens a reference track. Of a receiver's log this reads the positions in its NMEA sentences. */
    public static Recording ofPositions(Path path, long dateGpsNs) {
        return ofPositions(Contents.of(path).only(), dateGpsNs);
    }

    public static Recording ofPositions(FilePart part, long dateGpsNs) {
        return new Recording(part, dateGpsNs, true);
    }

    /** The pieces that are each in order of time. Nearly always that is the whole part. */
    public static List<FilePart> stretches(FilePart part) {
        try (Recording recording = new Recording(part, 0)) {
            if (recording.observations == null || hasOneHeader(part)) {
                return List.of(part);
            }
            return Stretch.of(recording.observations).stream()
                    .map(stretch -> new FilePart(part.path(), part.members(), stretch))
                    .toList();
        } catch (IOException failure) {
            throw BadInputException.of(part, failure);
        }
    }

    private static boolean hasOneHeader(FilePart part) throws IOException {
        try (Unpacker content = new Unpacker(part.path(), part::includes, new Faults())) {
            return Stretch.hasOneHeader(content);
        }
    }

    public FilePart part() {
        return part;
    }

    public Format format() {
        return format;
    }

    public Faults faults() {
        return faults;
    }

    /** For a stream: how many frames of each type have been read. */
    public Map<String, Long> messages() {
        return Collections.unmodifiableMap(messages);
    }

    /** RTCM's MSM4 and MSM6 give GLONASS phase only with the frequency channel, which another file's ephemeris has. */
    public void learnChannel(GlonassEphemeris ephemeris) {
        glonassChannels.put(ephemeris.satellite(), ephemeris.channel());
    }

    /** For an encrypted SPARTN stream, before it is read. */
    public Recording withKeys(SpartnKeys given) {
        keys = given;
        return this;
    }

    /** Null at the end of the file. */
    public @Nullable Item next() {
        try {
            return reader.next();
        } catch (IOException failure) {
            throw BadInputException.of(part, failure);
        }
    }

    public long bytesRead() {
        try {
            return content.position();
        } catch (IOException failure) {
            throw BadInputException.of(part, failure);
        }
    }

    @Override
    public void close() {
        try {
            content.close();
        } catch (IOException failure) {
            throw BadInputException.of(part, failure);
        }
    }

    private Format recognise(byte[] head) {
        Format found = Format.of(head);
        if (found != null) {
            return found;
        }
        String text = TextFiles.decode(head);
        if (text.isBlank()) {
            throw new BadInputException(
                    part, faults.count() > 0 ? "the compressed data is damaged" : "the file is empty");
        }
        throw new BadInputException(part, UnreadFormats.cause(head, text) + " (see docs/formats.md)");
    }

    private ItemReader reader(byte[] head, long dateGpsNs) throws IOException {
        return switch (format) {
            case RINEX_OBSERVATIONS, HATANAKA -> {
                observations = lines();
                yield new ConventionRepair(new RinexObservationReader(observations), faults, true);
            }
            case RINEX_NAVIGATION -> new SortedReader(part, new RinexNavigationReader(lines()));
            case SSR_TEXT -> new SsrTextReader(lines());
            case IONEX -> new IonexReader(lines());
            case US_TEC -> new UsTecReader(lines());
            case SP3 -> new SortedReader(part, new Sp3Reader(lines()));
            case RINEX_CLOCKS -> new RinexClockReader(lines());
            case ANTEX -> new SortedReader(part, new AntexReader(lines()));
            case SINEX_BIASES -> new SortedReader(part, new SinexBiasReader(lines()));
            case REFERENCE_TABLE -> new TableReader(lines(), TableHeader.POSITION);
            case RTKLIB_POSITIONS -> new PosReader(lines());
            case NMEA_POSITIONS -> new NmeaReader(lines(), dateGpsNs);
            case IMU_TABLE -> new TableReader(lines(), TableHeader.IMU_SAMPLE);
            case CLAS_GRID -> new ClasGridReader(lines());
            case IGGTROP -> new IggTropReader(part.path(), bytes);
            case RECEIVER_STREAM ->
                new ConventionRepair(
                        new StreamReader(bytes, faults, messages, glonassChannels, () -> keys, dateGpsNs)
                                .startingWith(head),
                        faults,
                        false);
        };
    }

    private Lines lines() throws IOException {
        Lines lines = new Lines(part, TextFiles.reader(bytes), faults);
        return (format == Format.HATANAKA ? new Lines(part, new Hatanaka(lines), faults) : lines)
                .within(part.stretch());
    }

    /** The file stays open after its end, so that its position can still be asked for. */
    private static final class Unclosed extends FilterInputStream {
        Unclosed(InputStream in) {
            super(in);
        }

        @Override
        public void close() {
            // Recording.close() does it.
        }
    }
}
