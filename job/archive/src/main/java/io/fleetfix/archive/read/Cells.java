package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import java.time.DateTimeException;
import java.time.ZoneOffset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a table's cells as spreadsheets and people write them. A failure quotes the cell as it stands. */
final class Cells {
    private static final Pattern EDGE_SPACES = Pattern.compile("^\\h+|\\h+$");
    private static final Pattern DECIMAL = Pattern.compile("[-+]?(\\d+[.,]?\\d*|[.,]\\d+)([eEdD][-+]?\\d+)?");

    /** Groups of three digits. The mark after them must be another than the one between them. */
    private static final Pattern GROUPED =
            Pattern.compile("[-+]?[1-9]\\d{0,2}([,.'’\\h])\\d{3}(\\1\\d{3})*((?!\\1)[.,]\\d*)?");

    private static final Pattern SEXAGESIMAL = Pattern.compile("(?<sign>[-+−NSEW]?)\\h*(?<degrees>\\d+([.,]\\d+)?)"
            + "([°\uFFFD:\\h]+(?<minutes>[0-5]?\\d([.,]\\d+)?)(['′:\\h]+(?<seconds>[0-5]?\\d([.,]\\d+)?))?)?"
            + "[°\uFFFD'′\"″\\h]*(?<side>[NSEW]?)");

    private static final Pattern DATE = Pattern.compile("\\d{4}[-/]\\d\\d?[-/]\\d\\d?");

    private static final Pattern DATE_TIME = Pattern.compile(
            "(\\d{4})[-/](\\d\\d?)[-/](\\d\\d?)[T\\h]+(\\d\\d?):(\\d\\d):(\\d\\d(?:[.,]\\d+)?)\\h*(Z|UTC|[-+]\\d\\d:?(?:\\d\\d)?)?");

    /** Seconds since 1970, from 1985 to 2128. The same in milliseconds cannot be taken for them. */
    private static final double FIRST_UNIX_S = 5e8;

    private static final double LAST_UNIX_S = 5e9;

    private Cells() {}

    /** Without blanks at its ends, no-break spaces among them. */
    static String stripped(String cell) {
        String text = cell.strip();
        boolean ascii = text.isEmpty() || (text.charAt(0) < 0x80 && text.charAt(text.length() - 1) < 0x80);
        return ascii ? text : EDGE_SPACES.matcher(text).replaceAll("");
    }

    static boolean isDate(String word) {
        return DATE.matcher(word).matches();
    }

    /** Whether it is written as programs write numbers, with a decimal point or comma. */
    static boolean isPlain(String cell) {
        return DECIMAL.matcher(cell).matches();
    }

    /** A lone point or comma is the decimal mark. */
    static double number(String cell) {
        String text = cell.replace('−', '-');
        String digits = isPlain(text) ? text : ungrouped(text);
        double value = isPlain(digits)
                ? Double.parseDouble(digits.replace(',', '.').replace('D', 'E').replace('d', 'E'))
                : Double.NaN;
        if (!Double.isFinite(value)) {
            throw new IllegalArgumentException("'" + cell + "' is not a number");
        }
        return value;
    }

    /** Without the marks between thousands, if that is what it has. */
    static String ungrouped(String cell) {
        Matcher grouped = GROUPED.matcher(cell);
        return grouped.matches() ? cell.replace(grouped.group(1), "") : cell;
    }

    /** Decimal degrees, or degrees, minutes and seconds, with a sign or a side such as N. */
    static double degrees(String cell) {
        Matcher angle = SEXAGESIMAL.matcher(cell);
        if (isPlain(cell) || !angle.matches()) {
            return number(cell);
        }
        double degrees = number(angle.group("degrees"))
                + (angle.group("minutes") == null ? 0 : number(angle.group("minutes")) / 60)
                + (angle.group("seconds") == null ? 0 : number(angle.group("seconds")) / 3600);
        return (angle.group("sign") + angle.group("side")).matches(".*[-−SW].*") ? -degrees : degrees;
    }

    /**
     * A date and time, year first, or a count of Unix time.
     *
     * @param scale that of a date which states no zone: UTC or GPS; empty if the column's title does not say
     */
    static long gpsNs(String cell, String scale) {
        Matcher time = DATE_TIME.matcher(cell);
        if (!time.matches()) {
            return countedGpsNs(cell, scale);
        }
        String zone = time.group(7);
        Require.that(
                zone != null || !scale.isEmpty(),
                "'" + cell + "' does not say its time scale; title its column time_utc or gpst");
        String[] fields = {
            time.group(1),
            time.group(2),
            time.group(3),
            time.group(4),
            time.group(5),
            time.group(6).replace(',', '.')
        };
        try {
            long offsetS =
                    zone == null || zone.equals("UTC") ? 0 : ZoneOffset.of(zone).getTotalSeconds();
            return Fields.toGpsNs(
                    Fields.calendarNs(fields, 0) - offsetS * GpsTime.NS_PER_S, scale.isEmpty() ? "UTC" : scale);
        } catch (DateTimeException | IllegalArgumentException impossible) {
            throw new IllegalArgumentException("'" + cell + "' is not a time that exists", impossible);
        }
    }

    private static long countedGpsNs(String cell, String scale) {
        double count = isPlain(cell) ? number(cell) : 0;
        double countS = count > LAST_UNIX_S ? count / 1000 : count;
        Require.that(
                countS > FIRST_UNIX_S && countS < LAST_UNIX_S,
                "'" + cell + "' is not a time such as 2025-06-02 12:00:00.0, and there is no gps_week and gps_tow");
        long countMs = Math.round(countS * 1000);
        // A count of GPS time starts in 1980.
        return scale.equals("GPS") ? countMs * NS_PER_MS : GpsTime.ofUnixMs(countMs);
    }

    /** Quotes the cells if they are no GPS week and second of the week. */
    static long weekGpsNs(double week, double secondsOfWeek, String weekCell, String secondsCell) {
        if (!(week == Math.rint(week)
                && week > 0
                && week < GpsTime.END_WEEK
                && secondsOfWeek >= 0
                && secondsOfWeek <= 604_800)) {
            throw new IllegalArgumentException(
                    "week '" + weekCell + "' and second '" + secondsCell + "' are out of range");
        }
        return GpsTime.ofWeek((int) week, secondsOfWeek);
    }
}
