package io.fleetfix.positioning.gnss;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.stream.IntStream;

/** Arithmetic on GPS time, which is held everywhere as nanoseconds since 1980-01-06 00:00:00 in a {@code long}. */
public final class GpsTime {
    public static final long NS_PER_MS = 1_000_000L;
    public static final long NS_PER_S = 1_000_000_000L;
    public static final long DAY_NS = 86_400 * NS_PER_S;
    public static final long WEEK_NS = 7 * DAY_NS;

    /** BeiDou time runs this far behind GPS time. */
    public static final long BEIDOU_LAG_NS = 14 * NS_PER_S;

    /** The GPS week in which BeiDou's week 0 began. */
    public static final int BEIDOU_FIRST_WEEK = 1356;

    /** No date is read in this week or later. It lies just inside what is plausible, so it also stands for "no end". */
    public static final int END_WEEK = 11_000;

    private static final LocalDateTime ORIGIN = LocalDateTime.of(1980, 1, 6, 0, 0);
    private static final long ORIGIN_UNIX_MS = ORIGIN.toEpochSecond(ZoneOffset.UTC) * 1000;

    /** The year 2200: far enough for any receiver, and near enough that sums of times do not overflow. */
    private static final long END_NS = ofCalendar(LocalDateTime.of(2200, 1, 1, 0, 0));

    private static final DateTimeFormatter TEXT = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT);

    private GpsTime() {}

    public static boolean isPlausible(long gpsNs) {
        return gpsNs > 0 && gpsNs < END_NS;
    }

    public static long nanos(double seconds) {
        return Math.round(seconds * NS_PER_S);
    }

    public static double seconds(long nanos) {
        return nanos / (double) NS_PER_S;
    }

    public static long ofWeek(int week, double secondsOfWeek) {
        return week * WEEK_NS + nanos(secondsOfWeek);
    }

    public static int week(long gpsNs) {
        return (int) Math.floorDiv(gpsNs, WEEK_NS);
    }

    public static double secondsOfWeek(long gpsNs) {
        return seconds(Math.floorMod(gpsNs, WEEK_NS));
    }

    public static double secondsOfDay(long gpsNs) {
        return seconds(Math.floorMod(gpsNs, DAY_NS));
    }

    /** The time nearest to the reference that lies {@code phaseNs} into a period, such as a week or a day. */
    public static long nearest(long phaseNs, long periodNs, long referenceGpsNs) {
        return referenceGpsNs + Math.floorMod(phaseNs - referenceGpsNs + periodNs / 2, periodNs) - periodNs / 2;
    }

    /** Reads a calendar date that is already on the GPS time scale. */
    public static long ofCalendar(LocalDateTime gpsCalendar) {
        Instant time = gpsCalendar.toInstant(ZoneOffset.UTC);
        long seconds = time.getEpochSecond() - ORIGIN_UNIX_MS / 1000;
        return Math.addExact(Math.multiplyExact(seconds, NS_PER_S), time.getNano());
    }

    public static LocalDateTime calendar(long gpsNs) {
        return ORIGIN.plusNanos(gpsNs);
    }

    /** Converts a UTC calendar date, given as {@link #ofCalendar} would count it. */
    public static long ofUtc(long utcNs) {
        return utcNs + LeapSeconds.atUtc(utcNs) * NS_PER_S;
    }

    public static long toUtc(long gpsNs) {
        return gpsNs - LeapSeconds.atUtc(gpsNs - LeapSeconds.atUtc(gpsNs) * NS_PER_S) * NS_PER_S;
    }

    public static long ofUnixMs(long unixMs) {
        return ofUtc((unixMs - ORIGIN_UNIX_MS) * NS_PER_MS);
    }

    public static long toUnixMs(long gpsNs) {
        return Math.floorDiv(toUtc(gpsNs), NS_PER_MS) + ORIGIN_UNIX_MS;
    }

    /** For messages: the calendar date on the GPS time scale, to the second. */
    public static String text(long gpsNs) {
        return TEXT.format(calendar(gpsNs));
    }

    /** GPS time minus UTC, from the IERS's Bulletin C. */
    private static final class LeapSeconds {
        private static final long[] STEPS_UTC_NS = IntStream.of(
                        198107, 198207, 198307, 198507, 198801, 199001, 199101, 199207, 199307, 199407, 199601, 199707,
                        199901, 200601, 200901, 201207, 201507, 201701)
                .mapToLong(month -> ofCalendar(LocalDateTime.of(month / 100, month % 100, 1, 0, 0)))
                .toArray();

        static int atUtc(long utcNs) {
            int count = STEPS_UTC_NS.length;
            while (count > 0 && utcNs < STEPS_UTC_NS[count - 1]) {
                count--;
            }
            return count;
        }
    }
}
