package io.fleetfix.archive.write;

import static java.lang.Math.abs;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.LongStream;

/** Numbers and names as they appear in result files, the same in every locale. */
public final class Text {
    private static final DateTimeFormatter UTC =
            new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);
    private static final long[] POWERS_OF_TEN =
            LongStream.iterate(1, power -> 10 * power).limit(10).toArray();

    private static final int MAX_NAME_CHARS = 160;

    private Text() {}

    /** Empty for NaN. {@code String.format} would cost more than the positioning does. */
    public static String fixed(double value, int decimals) {
        if (Double.isNaN(value)) {
            return "";
        }
        long unit = POWERS_OF_TEN[decimals];
        long scaled = Math.round(abs(value) * unit);
        String whole = (value < 0 && scaled != 0 ? "-" : "") + scaled / unit;
        return decimals == 0
                ? whole
                : whole + "." + Long.toString(unit + scaled % unit).substring(1);
    }

    /** ISO 8601, always with milliseconds, so that the text sorts as the time does. */
    public static String utc(Instant time) {
        return UTC.format(time);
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
