package io.fleetfix.service.net;

import static java.lang.Math.abs;
import static java.lang.Math.toDegrees;

import io.fleetfix.archive.write.Nmea;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The NMEA sentence in which an NTRIP client says where it is. */
public final class Gga {
    private static final Pattern SENTENCE = Pattern.compile(
            "\\$(G[A-Z]GGA,[^,]*,(\\d\\d)([0-5]\\d(?:\\.\\d*)?),([NS]),(\\d{3})([0-5]\\d(?:\\.\\d*)?),([EW]),[1-9],[^,]*,[^,]*,"
                    + "(-?\\d+\\.?\\d*)?,[^,]*,(-?\\d+\\.?\\d*)?,[^*]*)\\*(\\p{XDigit}{2})");

    private Gga() {}

    /** Null unless the line holds an intact sentence with a fix on the Earth. */
    public static @Nullable Geodetic parse(String line) {
        Matcher m = SENTENCE.matcher(line);
        if (!m.find() || !Nmea.sentence(m.group(1)).strip().equalsIgnoreCase(m.group())) {
            return null;
        }
        double latDeg = (number(m, 2) + number(m, 3) / 60) * (m.group(4).equals("N") ? 1 : -1);
        double lonDeg = (number(m, 5) + number(m, 6) / 60) * (m.group(7).equals("E") ? 1 : -1);
        Geodetic place = Geodetic.ofDegrees(latDeg, lonDeg, number(m, 8) + number(m, 9));
        return abs(latDeg) <= 90 && abs(lonDeg) <= 180 && place.isNearSurface() ? place : null;
    }

    /** The height goes out above the ellipsoid, with a geoid separation of zero. */
    public static String of(Geodetic place, Instant now) {
        String time = DateTimeFormatter.ofPattern("HHmmss.00", Locale.ROOT).format(now.atOffset(ZoneOffset.UTC));
        return Nmea.sentence(String.join(
                ",",
                "GPGGA",
                time,
                Nmea.place(toDegrees(place.latRad()), toDegrees(place.lonRad())),
                "1,12,1.0",
                Text.fixed(place.heightM(), 3),
                "M,0.000,M,,"));
    }

    private static double number(Matcher sentence, int group) {
        return sentence.group(group) == null ? 0 : Double.parseDouble(sentence.group(group));
    }
}
