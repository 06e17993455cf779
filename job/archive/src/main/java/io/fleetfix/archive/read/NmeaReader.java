package io.fleetfix.archive.read;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the positions of NMEA's GGA sentences. They carry only a time of day, so RMC or ZDA gives the date. */
final class NmeaReader extends LineReader {
    /** Loggers put their own time stamps before a sentence, and receivers put binary frames there. */
    private static final Pattern SENTENCE =
            Pattern.compile("\\$([A-Z]{2}(GGA|RMC|ZDA),[^*$]*)(?:\\*(\\p{XDigit}{2}))?");

    private static final Pattern TIME = Pattern.compile("([01]\\d|2[0-3])([0-5]\\d)([0-6]\\d(\\.\\d+)?)");
    private static final int MAX_UNDATED = 1000;

    private record Fix(long timeOfDayNs, double[] row) {}

    private final List<Fix> undated = new ArrayList<>();
    private final long givenGpsNs;
    private long lastUtcNs;

    /** @param givenGpsNs a time within half a day of the first position, for a log without a date; else 0 */
    NmeaReader(Lines lines, long givenGpsNs) {
        super(lines);
        this.givenGpsNs = givenGpsNs;
    }

    @Override
    void take(String line) {
        Matcher sentence = SENTENCE.matcher(line);
        if (!sentence.find()) {
            return;
        }
        String body = sentence.group(1);
        Require.that(
                sentence.group(3) == null
                        || Integer.parseInt(sentence.group(3), 16)
                                == body.chars().reduce(0, (a, b) -> a ^ b),
                "the checksum is wrong");
        String[] f = body.split(",", -1);
        String type = sentence.group(2);
        Require.that(f.length >= (type.equals("GGA") ? 13 : type.equals("RMC") ? 10 : 5), "the sentence is cut short");
        if (type.equals("GGA")) {
            takeFix(f);
        } else if (type.equals("RMC") && f[2].equals("A") && f[9].length() == 6) {
            takeDate(f[9].substring(4), f[9].substring(2, 4), f[9].substring(0, 2), f[1]);
        } else if (type.equals("ZDA") && !f[4].isEmpty()) {
            takeDate(f[4], f[3], f[2], f[1]);
        }
    }

    @Override
    void end() {
        if (!undated.isEmpty()) {
            if (givenGpsNs == 0) {
                throw lines.refusal("GGA sentences have no date, and the log has no RMC or ZDA to give one");
            }
            release(GpsTime.toUtc(givenGpsNs));
        }
    }

    private void takeFix(String[] f) {
        if (f[2].isEmpty() || f[6].equals("0")) {
            return;
        }
        Require.that(!f[11].isEmpty(), "GGA gives no geoid separation, so the height above the ellipsoid is not known");
        double[] row = {degrees(f[2], f[3]), degrees(f[4], f[5]), Fields.number(f[9]) + Fields.number(f[11])};
        undated.add(new Fix(timeOfDayNs(f[1]), row));
        if (lastUtcNs != 0) {
            release(lastUtcNs);
        } else if (undated.size() == MAX_UNDATED) {
            end();
        }
    }

    private void takeDate(String year, String month, String day, String time) {
        release(Fields.calendarNs(new String[] {year, month, day, "0", "0", "0"}, 0) + timeOfDayNs(time));
    }

    /** Each fix takes the day that puts it nearest to the one before, which carries the date over midnight. */
    private void release(long nearUtcNs) {
        lastUtcNs = nearUtcNs;
        for (Fix fix : undated) {
            lastUtcNs = GpsTime.nearest(fix.timeOfDayNs(), DAY_NS, lastUtcNs);
            ready.add(Item.ofRow(GpsTime.ofUtc(lastUtcNs), fix.row()));
        }
        undated.clear();
    }

    private static long timeOfDayNs(String hhmmss) {
        Matcher time = TIME.matcher(hhmmss);
        Require.that(time.matches(), "'" + hhmmss + "' is not a time of day");
        return GpsTime.nanos(
                3600 * Fields.number(time.group(1)) + 60 * Fields.number(time.group(2)) + Fields.number(time.group(3)));
    }

    private static double degrees(String ddmm, String side) {
        double packed = Fields.number(ddmm);
        double degrees = Math.floor(packed / 100) + packed % 100 / 60;
        return side.equals("S") || side.equals("W") ? -degrees : degrees;
    }
}
