package io.fleetfix.archive.read;

import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One open file of any format. */
public final class Recording implements Closeable {
    /** The advice for a log without raw measurements. */
    public static final String ENABLE_RAWX =
            "a u-blox receiver must send RXM-RAWX (set CFG-MSGOUT-UBX_RXM_RAWX_USB, or _UART1, to 1)";

    /** A serial log may begin with a good deal of noise. */
    private static final int HEAD_BYTES = 1 << 16;

    private final Path path;
    private final Faults faults = new Faults();
    private final Map<String, Long> messages = new TreeMap<>();
    private final Unpacker content;
    private final Format format;
    private final Lines lines;
    private final ItemReader reader;

    /** @param dateGpsNs about when it was recorded, for formats that do not say the week; 0 if that is not known */
    public Recording(Path path, long dateGpsNs) {
        this(path, dateGpsNs, Stretch.WHOLE);
    }

    /** Opens one of a file's {@link #stretches}. */
    public Recording(Path path, long dateGpsNs, Stretch stretch) {
        this.path = path;
        if (Files.exists(path) && !Files.isRegularFile(path)) {
            // A file is opened more than once, which a pipe would not survive.
            throw new BadInputException(
                    path,
                    Files.isDirectory(path)
                            ? "is a folder, not a file"
                            : "is a pipe or a device; save it to a file first");
        }
        try {
            content = new Unpacker(path, faults);
        } catch (IOException failure) {
            throw BadInputException.of(path, failure);
        }
        try {
            byte[] head = content.readNBytes(HEAD_BYTES);
            format = recognise(head);
            InputStream in = new SequenceInputStream(new ByteArrayInputStream(head), new Unclosed(content));
            lines = new Lines(path, format == Format.HATANAKA ? new Hatanaka(new Lines(path, in, faults)) : in, faults)
                    .within(stretch);
            reader = reader(in, dateGpsNs);
        } catch (IOException failure) {
            close();
            throw BadInputException.of(path, failure);
        } catch (BadInputException refused) {
            close();
            throw refused;
        }
    }

    /** The parts of a file that are each in order of time. Nearly always that is the whole file. */
    public static List<Stretch> stretches(Path path) {
        try (Recording recording = new Recording(path, 0)) {
            boolean observations = recording.format == Format.RINEX_OBSERVATIONS || recording.format == Format.HATANAKA;
            return observations ? Stretch.of(recording.lines) : List.of(Stretch.WHOLE);
        } catch (IOException failure) {
            throw BadInputException.of(path, failure);
        }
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

    /** Null at the end of the file. */
    public @Nullable Item next() {
        try {
            return reader.next();
        } catch (IOException failure) {
            throw BadInputException.of(path, failure);
        }
    }

    public long bytesRead() {
        try {
            return content.position();
        } catch (IOException failure) {
            throw BadInputException.of(path, failure);
        }
    }

    @Override
    public void close() {
        try {
            content.close();
        } catch (IOException failure) {
            throw BadInputException.of(path, failure);
        }
    }

    private Format recognise(byte[] head) {
        Format found = Format.of(head);
        if (found != null) {
            return found;
        }
        String text = Format.text(head);
        if (text.isBlank()) {
            throw new BadInputException(
                    path, faults.count() > 0 ? "the compressed data is damaged" : "the file is empty");
        }
        List<String> lacking = TableReader.lacking(text);
        String cause = lacking.isEmpty()
                ? "not a GNSS format that fleetfix reads"
                : "the table has no column " + String.join(", ", lacking);
        throw new BadInputException(path, cause + " (see docs/formats.md)");
    }

    private ItemReader reader(InputStream in, long dateGpsNs) throws IOException {
        return switch (format) {
            case RINEX_OBSERVATIONS, HATANAKA -> new RinexObservationReader(lines);
            case RINEX_NAVIGATION -> new SortedReader(path, new RinexNavigationReader(lines));
            case SSR_TEXT -> new SsrTextReader(lines);
            case IONEX -> new IonexReader(lines);
            case US_TEC -> new UsTecReader(lines);
            case SP3 -> new SortedReader(path, new Sp3Reader(lines));
            case RINEX_CLOCKS -> new RinexClockReader(lines);
            case ANTEX -> new SortedReader(path, new AntexReader(lines));
            case SINEX_BIASES -> new SortedReader(path, new SinexBiasReader(lines));
            case REFERENCE_TABLE -> new TableReader(lines, TableReader.REFERENCE);
            case IMU_TABLE -> new TableReader(lines, TableReader.IMU);
            case IGGTROP -> new IggTropReader(path, in);
            case RECEIVER_STREAM -> new StreamReader(in, faults, messages, dateGpsNs);
        };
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
