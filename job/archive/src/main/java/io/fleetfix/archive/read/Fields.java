package io.fleetfix.archive.read;

import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.StringTokenizer;

/** Reads the fields of text records. Every failure is an {@link IllegalArgumentException} that quotes the field. */
final class Fields {

    private static final long TAI_AHEAD_NS = 19 * GpsTime.NS_PER_S;

    private static final int MAX_EXACT_DIGITS = 15;

    private Fields() {}

    /** Columns past the end of a trimmed line are blank. */
    static String text(String line, int from, int to) {
        return line.substring(min(from, line.length()), min(to, line.length())).strip();
    }

    /** The label of a header line in RINEX and its kin. Writers count a comment's letters in bytes, which moves its label. */
    static String label(String line) {
        return line.endsWith("COMMENT") ? "COMMENT" : text(line, 60, 80);
    }

    /** A blank text is one empty word. */
    static String[] words(String text) {
        StringTokenizer tokens = new StringTokenizer(text.strip(), " \t\n\u000B\f\r");
        List<String> words = new ArrayList<>();
        while (tokens.hasMoreTokens()) {
            words.add(tokens.nextToken());
        }
        return words.isEmpty() ? new String[] {""} : words.toArray(new String[0]);
    }

    /** Takes Fortran's D for an exponent. */
    static double number(String field) {
        // Dates and counts are most of a file's other numbers. A quotient of two exact numbers is rounded as the parser
        // rounds.
        int point = field.indexOf('.');
        int wholeEnd = point < 0 ? field.length() : point;
        if (wholeEnd > 0 && field.length() <= MAX_EXACT_DIGITS) {
            long whole = digits(field, 0, wholeEnd);
            long fraction = digits(field, wholeEnd + 1, field.length());
            long unit = 1;
            for (int at = wholeEnd + 1; at < field.length(); at++) {
                unit *= 10;
            }
            if ((whole | fraction) >= 0) {
                return (whole * unit + fraction) / (double) unit;
            }
        }
        try {
            double value = Double.parseDouble(field.replace('D', 'E').replace('d', 'E'));
            if (Double.isFinite(value)) {
                return value;
            }
        } catch (NumberFormatException notANumber) {
            throw new IllegalArgumentException("'" + field + "' is not a number", notANumber);
        }
        throw new IllegalArgumentException("'" + field + "' is not a number");
    }

    /** The whole number in these columns, 18 at most; negative unless all are digits. */
    static long digits(String line, int from, int to) {
        long number = 0;
        int outside = 0;
        for (int at = from; at < to; at++) {
            int digit = line.charAt(at) - '0';
            outside |= digit | (9 - digit);
            number = 10 * number + digit;
        }
        return outside < 0 ? -1 : number;
    }

    static double number(String line, int from, int to) {
        return number(text(line, from, to));
    }

    static int integer(String field) {
        double value = number(field);
        if (value != (int) value) {
            throw new IllegalArgumentException("'" + field + "' is not a whole number");
        }
        return (int) value;
    }

    static double[] numbers(String[] words, int from, int count) {
        Require.that(from + count <= words.length, "the line has too few fields");
        double[] numbers = new double[count];
        for (int i = 0; i < count; i++) {
            numbers[i] = number(words[from + i]);
        }
        return numbers;
    }

    /** Year, month, day, hour, minute and second, counted as {@link GpsTime#ofCalendar} does. Short years are 1980 to 2079. */
    static long calendarNs(String[] words, int from) {
        double[] f = numbers(words, from, 6);
        int year = (int) f[0] + (f[0] < 80 ? 2000 : f[0] < 100 ? 1900 : 0);
        try {
            Require.that(year >= 1980 && year < 2200 && f[5] >= 0 && f[5] < 61, "the date is out of range");
            return GpsTime.ofCalendar(LocalDateTime.of(year, (int) f[1], (int) f[2], (int) f[3], (int) f[4]))
                    + GpsTime.nanos(f[5]);
        } catch (DateTimeException impossible) {
            throw new IllegalArgumentException("the date does not exist", impossible);
        }
    }

    /** Converts from a time scale named as in RINEX. Galileo's, QZSS's and NavIC's follow GPS time. */
    static long toGpsNs(long calendarNs, String scale) {
        return switch (scale) {
            case "GLO", "UTC" -> GpsTime.ofUtc(calendarNs);
            case "BDT", "BDS" -> calendarNs + GpsTime.BEIDOU_LAG_NS;
            case "TAI" -> calendarNs - TAI_AHEAD_NS;
            default -> calendarNs;
        };
    }
}
