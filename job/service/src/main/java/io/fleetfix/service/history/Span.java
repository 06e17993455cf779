package io.fleetfix.service.history;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.archive.read.BadInputException;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import org.jspecify.annotations.Nullable;

/** A stretch of Unix time, with both of its ends. */
public record Span(long fromMs, long toMs) {
    public static final Span ALWAYS = new Span(0, Long.MAX_VALUE);

    static final long DAY_MS = 86_400_000;

    /**
     * Reads the two ends, of which an absent one is open.
     *
     * @param dashes what the user writes before {@code from} and {@code to}, for messages
     */
    public static Span parse(String dashes, @Nullable String from, @Nullable String to) {
        Span span = new Span(
                from == null ? 0 : unixMs(dashes + "from", from),
                to == null ? Long.MAX_VALUE : unixMs(dashes + "to", to));
        if (span.toMs < span.fromMs) {
            throw new BadInputException(dashes + "to", "is before " + dashes + "from");
        }
        return span;
    }

    public boolean contains(long unixMs) {
        return unixMs >= fromMs && unixMs <= toMs;
    }

    /** The smallest span that holds both. */
    public Span union(Span other) {
        return new Span(min(fromMs, other.fromMs), max(toMs, other.toMs));
    }

    /** ISO 8601, with or without a zone or a time of day, or Unix time in seconds or milliseconds. */
    private static long unixMs(String name, String text) {
        // In a URL, the plus sign of a zone arrives as a space.
        String iso = text.strip().replaceFirst("^(.{10}) ", "$1T").replace(' ', '+');
        try {
            if (iso.matches("\\d{10}|\\d{12,13}")) {
                return Long.parseLong(iso) * (iso.length() == 10 ? 1000 : 1);
            }
            String timed = iso.contains("T") ? iso : iso + "T00:00";
            return max(
                    0,
                    OffsetDateTime.parse(timed.matches(".*T.*[-+Z].*") ? timed : timed + "Z")
                            .toInstant()
                            .toEpochMilli());
        } catch (DateTimeParseException | ArithmeticException bad) {
            throw new BadInputException(name, "'" + text + "' is not a time such as 2026-03-01T08:00:00Z");
        }
    }
}
