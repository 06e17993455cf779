package io.fleetfix.archive.write;

import static java.lang.Math.abs;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.time.LocalDate;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.LongStream;

/** Numbers and names as they appear in result files, the same in every locale. */
public final class Text {
    private static final long MS_PER_DAY = 86_400_000;
    private static final long[] POWERS_OF_TEN =
            LongStream.iterate(1, power -> 10 * power).limit(10).toArray();

    private static final int MAX_NAME_CHARS = 160;

    private Text() {}

    /** Empty for NaN. {@code String.format} would cost more than the positioning does. */
    public static String fixed(double value, int decimals) {
        return appendFixed(new StringBuilder(), value, decimals).toString();
    }

    static StringBuilder appendFixed(StringBuilder text, double value, int decimals) {
        if (Double.isNaN(value)) {
            return text;
        }
        long unit = POWERS_OF_TEN[decimals];
        long scaled = Math.round(abs(value) * unit);
        if (value < 0 && scaled != 0) {
            text.append('-');
        }
        text.append(scaled / unit);
        return decimals == 0 ? text : appendDigits(text, '.', scaled % unit, decimals);
    }

    /** ISO 8601, always with milliseconds, so that the text sorts as the time does. */
    public static String utc(Instant time) {
        return appendUtc(new StringBuilder(), time).toString();
    }

    static StringBuilder appendUtc(StringBuilder text, Instant time) {
        long ms = Math.floorMod(time.toEpochMilli(), MS_PER_DAY);
        text.append(LocalDate.ofEpochDay(Math.floorDiv(time.toEpochMilli(), MS_PER_DAY)));
        appendDigits(text, 'T', ms / 3_600_000, 2);
        appendDigits(text, ':', ms / 60_000 % 60, 2);
        appendDigits(text, ':', ms / 1000 % 60, 2);
        return appendDigits(text, '.', ms % 1000, 3).append('Z');
    }

    /** A leading 1 keeps the number's zeros, and the separator then takes its place. */
    private static StringBuilder appendDigits(StringBuilder text, char separator, long number, int digits) {
        int at = text.length();
        text.append(POWERS_OF_TEN[digits] + number).setCharAt(at, separator);
        return text;
    }

    /** A user's text as XML content. XML has no way to write most control characters. */
    public static String xml(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replaceAll("[\\p{Cc}\\uFFFE\\uFFFF]", "?");
    }

    /** A user's text as one file name that is harmless on any system. Different texts give different names. */
    public static String fileName(String text) {
        StringBuilder name = new StringBuilder();
        boolean device = text.matches("(?i)(con|prn|aux|nul|com\\d|lpt\\d)(\\..*)?");
        for (byte b : text.getBytes(UTF_8)) {
            boolean plain =
                    (b > 0 && Character.isLetterOrDigit(b)) || b == '_' || (!name.isEmpty() && (b == '-' || b == '.'));
            name.append(
                    plain && !(device && name.isEmpty())
                            ? Character.toString(b)
                            : "%" + HexFormat.of().withUpperCase().toHexDigits(b));
        }
        return name.length() <= MAX_NAME_CHARS
                ? name.toString()
                : name.substring(0, MAX_NAME_CHARS) + "~" + UUID.nameUUIDFromBytes(text.getBytes(UTF_8));
    }

    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
