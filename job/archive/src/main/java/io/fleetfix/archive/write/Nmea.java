package io.fleetfix.archive.write;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static java.lang.Math.abs;
import static java.lang.Math.toDegrees;
import static java.lang.StrictMath.atan2;
import static java.lang.StrictMath.hypot;

import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Locale;

/** A solution as the NMEA 0183 sentences RMC, GGA and GST. */
public final class Nmea {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("HHmmss.SS", Locale.ROOT);
    private static final DateTimeFormatter DATE = DateTimeFormatter.ofPattern("ddMMuu", Locale.ROOT);
    private static final double KNOTS_PER_M_PER_S = 3600.0 / 1852;
    private static final long PER_MINUTE = 10_000_000;

    private Nmea() {}

    public static String sentences(Solution s) {
        LocalDateTime utc = TrackFormat.utc(s, 10 * NS_PER_MS);
        String time = TIME.format(utc);
        if (!s.hasPosition()) {
            return sentence("GNRMC," + time + ",V,,,,,,," + DATE.format(utc) + ",,,N")
                    + sentence("GNGGA," + time + ",,,,,0,00,,,M,,M,,");
        }
        String place = place(s.latDeg(), s.lonDeg());
        int quality = s.mode() == Mode.PREDICTED ? 6 : s.mode() == Mode.BROADCAST ? 1 : 2;
        double geoidM = Geoid.heightM(s.latDeg(), s.lonDeg());
        String course = Text.fixed((toDegrees(atan2(s.veMps(), s.vnMps())) + 360) % 360, 1);
        String speed = Text.fixed(hypot(s.vnMps(), s.veMps()) * KNOTS_PER_M_PER_S, 2);
        return sentence(String.join(
                        ",",
                        "GNRMC",
                        time,
                        "A",
                        place,
                        speed,
                        course,
                        DATE.format(utc),
                        "",
                        "",
                        quality == 6 ? "E" : quality == 1 ? "A" : "D"))
                + sentence(String.join(
                        ",",
                        "GNGGA",
                        time,
                        place,
                        "" + quality,
                        (s.satsUsed() < 10 ? "0" : "") + s.satsUsed(),
                        "",
                        Text.fixed(s.heightM() - geoidM, 3),
                        "M",
                        Text.fixed(geoidM, 3),
                        "M",
                        "",
                        ""))
                + sentence(String.join(
                        ",",
                        "GNGST",
                        time,
                        "",
                        "",
                        "",
                        "",
                        Text.fixed(s.sigmaNM(), 3),
                        Text.fixed(s.sigmaEM(), 3),
                        Text.fixed(s.sigmaDM(), 3)));
    }

    public static String place(double latDeg, double lonDeg) {
        return angle(latDeg, 2, "N", "S") + "," + angle(lonDeg, 3, "E", "W");
    }

    /** Rounded before it is split, so that the minutes never read 60. */
    private static String angle(double degrees, int digits, String positive, String negative) {
        long units = Math.round(abs(degrees) * 60 * PER_MINUTE);
        long minutes = units / PER_MINUTE;
        return String.format(
                Locale.ROOT,
                digits == 2 ? "%02d%02d.%07d,%s" : "%03d%02d.%07d,%s",
                minutes / 60,
                minutes % 60,
                units % PER_MINUTE,
                degrees < 0 ? negative : positive);
    }

    /** Adds the start, the checksum and the line ending. */
    public static String sentence(String body) {
        return "$" + body + "*"
                + HexFormat.of().withUpperCase().toHexDigits((byte) body.chars().reduce(0, (a, b) -> a ^ b)) + "\r\n";
    }
}
