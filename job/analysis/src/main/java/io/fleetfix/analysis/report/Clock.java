package io.fleetfix.analysis.report;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.GpsTime;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Times as a report shows them. All are in UTC, on the plots and in the tables alike. */
final class Clock {
    private static final DateTimeFormatter TEXT =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT).withZone(ZoneOffset.UTC);

    private Clock() {}

    static double unixS(long gpsNs) {
        return GpsTime.toUnixMs(gpsNs) / 1000.0;
    }

    /** A time tag can lie some milliseconds before its second, and is shown as that second. */
    static String text(long gpsNs) {
        return utc(GpsTime.toUnixMs(gpsNs + Truth.MATCH_NS));
    }

    static String utc(long unixMs) {
        return TEXT.format(Instant.ofEpochMilli(unixMs));
    }

    static String duration(double seconds) {
        if (seconds < 600) {
            return Text.fixed(seconds, seconds < 0.95 ? 1 : 0) + " s";
        }
        return seconds < 7200 ? Text.fixed(seconds / 60, 0) + " min" : Text.fixed(seconds / 3600, 1) + " h";
    }
}
