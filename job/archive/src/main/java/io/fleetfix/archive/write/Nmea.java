package io.fleetfix.archive.write;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;
import static java.lang.Math.toDegrees;
import static java.lang.StrictMath.atan2;
import static java.lang.StrictMath.hypot;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Locale;

/** A solution as the NMEA 0183 sentences RMC, GGA, GST and GFA. */
public final class Nmea {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("HHmmss.SS", Locale.ROOT);
    private static final DateTimeFormatter DATE = DateTimeFormatter.ofPattern("ddMMuu", Locale.ROOT);
    private static final double KNOTS_PER_M_PER_S = 3600.0 / 1852;
    private static final long PER_MINUTE = 10_000_000;
    private static final long RESOLUTION_NS = 10 * NS_PER_MS;

    /** What receivers write without a geometry. Some readers multiply by the field, and fail on an empty one. */
    private static final double WORST_HDOP = 99.99;

    /** The kind of fix, as GGA and RMC each spell it. */
    private enum Quality {
        INVALID("0", "N"),
        AUTONOMOUS("1", "A"),
        DIFFERENTIAL("2", "D"),
        FIXED("4", "R"),
        FLOAT("5", "F"),
        ESTIMATED("6", "E");

        private final String ggaCode;
        private final String rmcMode;

        Quality(String ggaCode, String rmcMode) {
            this.ggaCode = ggaCode;
            this.rmcMode = rmcMode;
        }

        static Quality of(Solution s) {
            if (!s.usable()) {
                return INVALID;
            }
            if (s.mode() == Mode.BROADCAST) {
                // A receiver's "float" stands for corrected phases. Without corrections it would promise too much.
                return AUTONOMOUS;
            }
            return switch (s.carrier()) {
                case FIXED -> FIXED;
                case FLOAT -> FLOAT;
                case NONE -> s.mode() == Mode.PREDICTED ? ESTIMATED : DIFFERENTIAL;
            };
        }
    }

    private Nmea() {}

    public static String sentences(Solution s) {
        TrackPoint point = TrackPoint.of(s, RESOLUTION_NS);
        LocalDateTime utc = GpsTime.calendar(GpsTime.toUtc(point.gpsNs()));
        String time = TIME.format(utc);
        String hdop = Text.fixed(s.hdop() < WORST_HDOP ? s.hdop() : WORST_HDOP, 2);
        // Safe or unsafe by our own monitoring. The two other letters say that neither SBAS's nor Galileo's is in use.
        String integrity = s.usable() ? "SVV" : "UVV";
        if (!s.hasPosition()) {
            return sentence("GNRMC," + time + ",V,,,,,,," + DATE.format(utc) + ",,,N")
                    + sentence("GNGGA," + time + ",,,,,0,00," + hdop + ",,M,,M,,")
                    + sentence("GNGFA," + time + ",,,,,,,," + integrity);
        }
        Quality quality = Quality.of(s);
        String place = place(point.latDeg(), point.lonDeg());
        String course = Text.fixed(courseDeg(s), 1);
        String speed = Text.fixed(hypot(s.vnMps(), s.veMps()) * KNOTS_PER_M_PER_S, 2);
        String satellites = (s.satsUsed() < 10 ? "0" : "") + s.satsUsed();
        // The field has no sign, though a base's tag can lie a little after the rover's.
        String baseAge = Text.fixed(max(0, s.baseAgeS()), 1);
        String ellipse = ellipse(s);
        return joined(
                        "GNRMC",
                        time,
                        s.usable() ? "A" : "V",
                        place,
                        speed,
                        course,
                        DATE.format(utc),
                        "",
                        "",
                        quality.rmcMode)
                + joined("GNGGA", time, place, quality.ggaCode, satellites, hdop, heights(point), baseAge, "")
                + joined("GNGST", time, "", ellipse, metres(s.sigmaNM()), metres(s.sigmaEM()), metres(s.sigmaDM()))
                + joined(
                        "GNGFA", time, metres(s.hplM()), metres(s.vplM()), ellipse, metres(s.sigmaDM()), "", integrity);
    }

    /** The direction of travel, clockwise from north. */
    static double courseDeg(Solution s) {
        return (toDegrees(atan2(s.veMps(), s.vnMps())) + 360) % 360;
    }

    /** Above sea level, then sea level above the ellipsoid. */
    private static String heights(TrackPoint point) {
        double aboveM = point.aboveSeaLevelM();
        return metres(aboveM) + ",M," + metres(point.heightM() - aboveM) + ",M";
    }

    /**
     * The error ellipse's half axes, which are the roots of the covariance's eigenvalues, and the longer one's bearing.
     * All three are empty if the covariance is not known.
     */
    private static String ellipse(Solution s) {
        double meanM2 = (s.sigmaNM() * s.sigmaNM() + s.sigmaEM() * s.sigmaEM()) / 2;
        double northExcessM2 = s.sigmaNM() * s.sigmaNM() - meanM2;
        double spreadM2 = hypot(northExcessM2, s.covarianceNeM2());
        double bearingDeg = (toDegrees(atan2(s.covarianceNeM2(), northExcessM2)) / 2 + 180) % 180;
        return metres(sqrt(meanM2 + spreadM2)) + "," + metres(sqrt(max(0, meanM2 - spreadM2))) + ","
                + Text.fixed(bearingDeg, 1);
    }

    private static String metres(double value) {
        return Text.fixed(value, 3);
    }

    private static String joined(String... fields) {
        return sentence(String.join(",", fields));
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
