package io.fleetfix.archive.read;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A range of a text file's lines, counted from 0, that is in order of time. */
public record Stretch(long fromLine, long toLine) {
    public static final Stretch WHOLE = new Stretch(0, Long.MAX_VALUE);

    /** Each stretch is read from the file's start, so the cost grows with their number. */
    private static final int MAX_STRETCHES = 100;

    /**
     * Whether a RINEX file surely has one header, and so one stretch. This looks at the bytes, which is several times as
     * fast as reading lines. It finds no header at all in UTF-16.
     */
    static boolean hasOneHeader(InputStream content) throws IOException {
        byte[] label = "RINEX VERSION".getBytes(US_ASCII);
        int rare = 4;
        int overlap = label.length - 1;
        byte[] bytes = new byte[Compression.BUFFER];
        int headers = 0;
        for (int count; (count = content.read(bytes, overlap, bytes.length - overlap)) >= 0; ) {
            for (int at = 0; at < count; at++) {
                if (bytes[at + rare] == 'X' && Arrays.equals(bytes, at, at + label.length, label, 0, label.length)) {
                    headers++;
                }
            }
            System.arraycopy(bytes, count, bytes, 0, overlap);
        }
        return headers == 1;
    }

    /** RINEX files that were joined or zipped in another order than that of time make several stretches. */
    static List<Stretch> of(Lines lines) throws IOException {
        List<Stretch> stretches = new ArrayList<>();
        long from = 0;
        long header = 0;
        long lastGpsNs = 0;
        boolean dated = false;
        long number = 0;
        for (String line = lines.next(); line != null; line = lines.next(), number++) {
            if (line.startsWith("RINEX VERSION", 60)) {
                header = number;
                dated = false;
            } else if (!dated) {
                long gpsNs = RinexObservationReader.epochCalendarNs(line);
                dated = gpsNs != 0;
                if (dated && gpsNs < lastGpsNs) {
                    stretches.add(new Stretch(from, header));
                    from = header;
                }
                lastGpsNs = dated ? gpsNs : lastGpsNs;
            }
            if (stretches.size() == MAX_STRETCHES) {
                throw lines.refusal("more than the limit of " + MAX_STRETCHES + " joined files that are out of order");
            }
        }
        stretches.add(new Stretch(from, Long.MAX_VALUE));
        return stretches;
    }
}
