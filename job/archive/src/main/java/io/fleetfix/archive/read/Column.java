package io.fleetfix.archive.read;

import static java.lang.Math.PI;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns that tables may have, with the titles and units that other programs give them. */
enum Column {
    GPS_WEEK(Units.WEEK, "gpsweek week wn gpswk gpsweeknumber weeknumber"),
    GPS_TOW(
            Units.SECONDS,
            "gpstow tow sow gpssow gpstime gpst gpsseconds gpssec seconds secondsofweek timeofweek gpssecondsofweek gpstimeofweek"),
    TIME_UTC(
            Units.CLOCK,
            "timeutc utctime utc timestamputc utctimestamp datetimeutc utcdatetime unixtime unixtimestamp"),
    TIME_GPS(Units.CLOCK, "gpst timegpst gpstime timegps"),
    /** Its cells must say their time zone. */
    TIME(Units.CLOCK, "time timestamp datetime"),
    DATE(Units.CLOCK, "date utcdate dateutc gpsdate"),
    LAT_DEG(Units.ANGLE, "lat latitude"),
    LON_DEG(Units.ANGLE, "lon longitude long lng"),
    HEIGHT_M(Units.LENGTH, "height h hell hae ellipsoidheight ellipsoidalheight heightellipsoid heightaboveellipsoid"),
    /** It does not say what it is counted from. */
    ALTITUDE_M(Units.LENGTH, "altitude alt"),
    ECEF_X_M(Units.LENGTH, "ecefx xecef"),
    ECEF_Y_M(Units.LENGTH, "ecefy yecef"),
    ECEF_Z_M(Units.LENGTH, "ecefz zecef"),
    ACC_X_MPS2(Units.ACCELERATION, "accx accelx accelerationx"),
    ACC_Y_MPS2(Units.ACCELERATION, "accy accely accelerationy"),
    ACC_Z_MPS2(Units.ACCELERATION, "accz accelz accelerationz"),
    GYRO_X_RADPS(Units.TURN_RATE, "gyrox angularratex"),
    GYRO_Y_RADPS(Units.TURN_RATE, "gyroy angularratey"),
    GYRO_Z_RADPS(Units.TURN_RATE, "gyroz angularratez"),
    WHEEL_SPEED_MPS(Units.SPEED, "wheelspeed vehiclespeed odometerspeed");

    /** Each unit's spelling, as {@link #plain} leaves it, and its size in ours. The empty one may be left out. */
    private static final class Units {
        static final Map<String, Double> WEEK = Map.of("", 1.0, "week", 1.0, "weeks", 1.0);
        static final Map<String, Double> SECONDS = Map.of("", 1.0, "s", 1.0, "sec", 1.0, "ms", 1e-3);
        static final Map<String, Double> CLOCK =
                Map.of("", 1.0, "s", 1.0, "sec", 1.0, "ms", 1e-3, "hms", 1.0, "ymd", 1.0);
        static final Map<String, Double> ANGLE =
                Map.of("", 1.0, "deg", 1.0, "degrees", 1.0, "dms", 1.0, "rad", 180 / PI);
        static final Map<String, Double> LENGTH = Map.of("", 1.0, "m", 1.0, "meters", 1.0, "metres", 1.0, "ft", 0.3048);
        static final Map<String, Double> ACCELERATION = Map.of("mps2", 1.0, "ms2", 1.0, "g", 9.80665);
        static final Map<String, Double> SPEED =
                Map.of("", 1.0, "mps", 1.0, "ms", 1.0, "kmh", 1 / 3.6, "kph", 1 / 3.6, "mph", 0.44704);
        static final Map<String, Double> TURN_RATE =
                Map.of("radps", 1.0, "rads", 1.0, "degps", PI / 180, "degs", PI / 180, "dps", PI / 180);
    }

    @SuppressWarnings("ImmutableEnumChecker") // Map.of gives an immutable map.
    private final Map<String, Double> units;

    @SuppressWarnings("ImmutableEnumChecker") // So does List.of.
    private final List<String> names;

    Column(Map<String, Double> units, String names) {
        this.units = units;
        this.names = List.of(names.split(" "));
    }

    /** Only the letters and digits count, so "GPS week" is gps_week and "Lat (deg)" is lat_deg. */
    static String plain(String title) {
        return title.toLowerCase(Locale.ROOT).replace('²', '2').replaceAll("[^a-z0-9]", "");
    }

    static boolean lacksUnit(String plainTitle) {
        return Stream.of(values()).anyMatch(column -> column.names.contains(plainTitle));
    }

    /** The title that fleetfix itself uses. */
    String title() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** What the cells under this {@link #plain} title are multiplied by; null if it is another column's. */
    @Nullable
    Double scale(String plainTitle) {
        for (String name : names) {
            Double scale = plainTitle.startsWith(name) ? units.get(plainTitle.substring(name.length())) : null;
            if (scale != null) {
                return scale;
            }
        }
        return null;
    }
}
