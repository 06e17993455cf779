package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;

import io.fleetfix.positioning.join.timeline.SolvedSpans.Span;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A vehicle's older spans, at about four bytes each. They are only read, and only for a late epoch.
 *
 * @param solvedAtMs when the last of them was solved
 * @param steps for each span, as varints: its start in ms after the one before, the change of interval, and its count
 */
public record PackedSpans(long firstGpsNs, long lastGpsNs, long solvedAtMs, byte[] steps) {

    /** @param spans in order of time */
    static PackedSpans of(List<Span> spans) {
        ByteArrayOutputStream steps = new ByteArrayOutputStream();
        long firstGpsNs = spans.get(0).firstGpsNs();
        long startMs = 0;
        long intervalNs = 0;
        for (Span span : spans) {
            long nextMs = (span.firstGpsNs() - firstGpsNs + NS_PER_MS / 2) / NS_PER_MS;
            write(steps, nextMs - startMs);
            write(steps, span.intervalNs() - intervalNs);
            write(steps, span.count());
            startMs = nextMs;
            intervalNs = span.intervalNs();
        }
        long lastGpsNs = spans.stream()
                .mapToLong(span -> span.lastGpsNs() + span.jitterNs())
                .max()
                .orElseThrow();
        long solvedAtMs = spans.stream().mapToLong(Span::solvedAtMs).max().orElseThrow();
        return new PackedSpans(firstGpsNs, lastGpsNs, solvedAtMs, steps.toByteArray());
    }

    boolean contains(long gpsNs) {
        return gpsNs >= firstGpsNs - SolvedSpans.TOLERANCE_NS
                && gpsNs <= lastGpsNs + SolvedSpans.TOLERANCE_NS
                && unpacked().stream().anyMatch(span -> span.contains(gpsNs));
    }

    List<Span> unpacked() {
        List<Span> spans = new ArrayList<>();
        long startGpsNs = firstGpsNs;
        long intervalNs = 0;
        for (ByteBuffer in = ByteBuffer.wrap(steps); in.hasRemaining(); ) {
            startGpsNs += read(in) * NS_PER_MS;
            intervalNs += read(in);
            spans.add(new Span(startGpsNs, intervalNs, read(in), 0, solvedAtMs));
        }
        return spans;
    }

    /** The sign goes into the lowest bit. Each byte then takes seven bits, and its eighth says that more follow. */
    private static void write(ByteArrayOutputStream out, long number) {
        long rest = number << 1 ^ number >> 63;
        for (; rest >>> 7 != 0; rest >>>= 7) {
            out.write((int) (rest | 0x80));
        }
        out.write((int) rest);
    }

    private static long read(ByteBuffer in) {
        long bits = 0;
        byte part = -1;
        for (int shift = 0; part < 0; shift += 7) {
            part = in.get();
            bits |= (part & 0x7FL) << shift;
        }
        return bits >>> 1 ^ -(bits & 1);
    }
}
