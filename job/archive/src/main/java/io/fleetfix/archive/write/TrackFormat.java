package io.fleetfix.archive.write;

import static java.lang.Math.abs;
import static java.lang.Math.signum;
import static java.lang.Math.sqrt;
import static java.lang.StrictMath.hypot;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.time.Instant;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The formats that other programs open. Each vehicle gets a file of its own. */
public enum TrackFormat {
    /** RTKLIB's solution file, in GPS time with ellipsoidal heights. */
    POS("% program   : fleetfix"),
    /** Unlike a receiver's log, ours has GFA with these letters, or before 0.3.0 no HDOP. */
    NMEA("\\$GNRMC,.*\r\n\\$GNGGA,(([^,]*,){7},|.*\r\n(\\$GNGST.*\r\n)?\\$GNGFA,.*,[SU]VV\\*)"),
    GPX("<\\?xml.*\n<gpx version=\"1.1\" creator=\"fleetfix\""),
    KML("<\\?xml.*\n<kml xmlns=\"[^\"]*\"><Document><Placemark><name>"),
    GEOJSON("\\{\"type\":\"FeatureCollection\",\"features\":\\[\n(]|.*\"properties\":\\{\"vehicle\":)");

    private static final String XML = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

    private static final String POS_TITLES = """
            % (lat/lon/height=WGS84/ellipsoidal,Q=1:fix,2:float,3:sbas,4:dgps,5:single,6:ppp,ns=# of satellites)
            %  GPST          latitude(deg) longitude(deg)  height(m)   Q  ns   sdn(m)   sde(m)   sdu(m)  sdne(m)  sdeu(m)  sdun(m) age(s)  ratio
            """;

    /** The times of a vehicle's first and last positions, for the formats whose points have no place for UTC. */
    record Period(Instant begin, Instant end) {
        Period with(Period other) {
            return new Period(
                    begin.isBefore(other.begin) ? begin : other.begin, end.isAfter(other.end) ? end : other.end);
        }
    }

    /** How the files of every release begin, and those of other programs do not. */
    private final Pattern ownStart;

    TrackFormat(String ownStart) {
        this.ownStart = Pattern.compile(ownStart);
    }

    /** Whether fleetfix wrote the file that begins with this text. */
    boolean wrote(String start) {
        return ownStart.matcher(start).lookingAt();
    }

    /** The period is null for a vehicle that never had a position. */
    String opening(String vehicle, @Nullable Period period) {
        return switch (this) {
            case POS -> "% program   : fleetfix\n" + times("% time_utc  : ", " to ", "\n", period) + POS_TITLES;
            case NMEA -> "";
            case GPX ->
                XML
                        + "<gpx version=\"1.1\" creator=\"fleetfix\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n<trk><name>"
                        + Text.xml(vehicle) + "</name><trkseg>\n";
            case KML ->
                XML + "<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document><Placemark><name>" + Text.xml(vehicle)
                        + "</name>\n" + times("<TimeSpan><begin>", "</begin><end>", "</end></TimeSpan>\n", period)
                        + "<LineString><tessellate>1</tessellate><coordinates>\n";
            case GEOJSON -> "{\"type\":\"FeatureCollection\",\"features\":[";
        };
    }

    /** The text for one epoch. */
    String row(Solution s) {
        if (!s.hasPosition() && this != NMEA) {
            return "";
        }
        TrackPoint point = TrackPoint.of(s, GpsTime.NS_PER_MS);
        String lat = Text.fixed(point.latDeg(), 9);
        String lon = Text.fixed(point.lonDeg(), 9);
        return switch (this) {
            case POS -> posLine(s, point, lat, lon);
            case NMEA -> Nmea.sentences(s);
            case GPX ->
                "<trkpt lat=\"" + lat + "\" lon=\"" + lon + "\"><ele>" + Text.fixed(point.aboveSeaLevelM(), 3)
                        + "</ele><time>" + Text.utc(s.time()) + "</time>" + gpxQuality(s) + "</trkpt>\n";
            case KML -> lon + "," + lat + "," + Text.fixed(point.aboveSeaLevelM(), 3) + "\n";
            // RFC 7946 wants the height above the ellipsoid.
            case GEOJSON ->
                "\n{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":["
                        + lon + "," + lat + "," + Text.fixed(point.heightM(), 3) + "]},\"properties\":{"
                        + properties(s, point)
                        + "}}";
        };
    }

    /** What stands between two epochs' texts. */
    String separator() {
        return this == GEOJSON ? "," : "";
    }

    String closing() {
        return switch (this) {
            case POS, NMEA -> "";
            case GPX -> "</trkseg></trk>\n</gpx>\n";
            case KML -> "</coordinates></LineString></Placemark></Document></kml>\n";
            case GEOJSON -> "\n]}\n";
        };
    }

    private static String times(String before, String between, String after, @Nullable Period period) {
        return period == null ? "" : before + Text.utc(period.begin()) + between + Text.utc(period.end()) + after;
    }

    /** The format writes a covariance as a root that keeps its sign, and 0 for whatever is not known. */
    private static String posLine(Solution s, TrackPoint point, String lat, String lon) {
        double covarianceM2 = Double.isNaN(s.covarianceNeM2()) ? 0 : s.covarianceNeM2();
        return String.format(
                Locale.ROOT,
                "%4d %10.3f %14s %14s %10.4f %3d %3d %8.4f %8.4f %8.4f %8.4f   0.0000   0.0000 %6.2f    0.0\n",
                GpsTime.week(point.gpsNs()),
                GpsTime.secondsOfWeek(point.gpsNs()),
                lat,
                lon,
                point.heightM(),
                posQuality(s),
                s.satsUsed(),
                s.sigmaNM(),
                s.sigmaEM(),
                s.sigmaDM(),
                signum(covarianceM2) * sqrt(abs(covarianceM2)),
                Double.isNaN(s.baseAgeS()) ? 0 : s.baseAgeS());
    }

    /** GPX has no word for dead reckoning. */
    private static String gpxQuality(Solution s) {
        String fix =
                switch (s.usable() ? s.mode() : Mode.NONE) {
                    case NONE -> "<fix>none</fix>";
                    case PREDICTED -> "";
                    case BROADCAST -> "<fix>3d</fix>";
                    case DGNSS, PPP -> "<fix>dgps</fix>";
                };
        return fix + "<sat>" + s.satsUsed() + "</sat>"
                + (Double.isNaN(s.hdop()) ? "" : "<hdop>" + Text.fixed(s.hdop(), 2) + "</hdop>");
    }

    /** The Q of {@link #POS_TITLES}. RTKLIB's 0 is no solution, and its 7 dead reckoning. */
    private static int posQuality(Solution s) {
        if (!s.usable()) {
            return 0;
        }
        if (s.carrier() == Carrier.FIXED) {
            return 1;
        }
        return switch (s.mode()) {
            case DGNSS -> s.carrier() == Carrier.FLOAT ? 2 : 4;
            case BROADCAST -> 5;
            case PPP -> 6;
            case PREDICTED, NONE -> 7;
        };
    }

    private static String properties(Solution s, TrackPoint point) {
        String time = Text.utc(s.time());
        return String.join(
                ",",
                property("vehicle", s.vehicle()),
                property("time", time),
                property("mode", Text.word(s.mode())),
                property("hpl_m", s.hplM()),
                property("above_sea_level_m", point.aboveSeaLevelM()),
                property("vpl_m", s.vplM()),
                property("sigma_n_m", s.sigmaNM()),
                property("sigma_e_m", s.sigmaEM()),
                property("sigma_d_m", s.sigmaDM()),
                property("speed_mps", hypot(s.vnMps(), s.veMps())),
                property("heading_deg", Double.isNaN(s.headingDeg()) ? Nmea.courseDeg(s) : s.headingDeg()),
                property("carrier", Text.word(s.carrier())),
                property("time_utc", time),
                "\"late\":" + s.late(),
                property("along_track_pl_m", s.alongTrackPlM()),
                property("cross_track_pl_m", s.crossTrackPlM()),
                "\"usable\":" + s.usable());
    }

    private static String property(String name, String text) {
        return "\"" + name + "\":\""
                + String.valueOf(JsonStringEncoder.getInstance().quoteAsString(text)) + "\"";
    }

    private static String property(String name, double value) {
        return "\"" + name + "\":" + (Double.isNaN(value) ? "null" : Text.fixed(value, 3));
    }
}
