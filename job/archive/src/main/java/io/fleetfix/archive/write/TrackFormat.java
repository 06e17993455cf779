package io.fleetfix.archive.write;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;

/** The formats that other programs open. Each vehicle gets a file of its own. */
public enum TrackFormat {
    /** RTKLIB's solution file, in GPS time with ellipsoidal heights. */
    POS,
    NMEA,
    GPX,
    KML,
    GEOJSON;

    private static final String XML = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
    private static final DateTimeFormatter ISO =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT);

    /** Receivers' tags lie milliseconds off the second, so times are rounded, not cut. */
    static LocalDateTime utc(Solution solution, long resolutionNs) {
        return GpsTime.calendar((GpsTime.toUtc(solution.gpsNs()) + resolutionNs / 2) / resolutionNs * resolutionNs);
    }

    String opening(String vehicle) {
        return switch (this) {
            case POS -> """
                    % program   : fleetfix
                    % (lat/lon/height=WGS84/ellipsoidal,Q=1:fix,2:float,3:sbas,4:dgps,5:single,6:ppp,ns=# of satellites)
                    %  GPST          latitude(deg) longitude(deg)  height(m)   Q  ns   sdn(m)   sde(m)   sdu(m)  sdne(m)  sdeu(m)  sdun(m) age(s)  ratio
                    """;
            case NMEA -> "";
            case GPX ->
                XML
                        + "<gpx version=\"1.1\" creator=\"fleetfix\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n<trk><name>"
                        + Text.xml(vehicle) + "</name><trkseg>\n";
            case KML ->
                XML + "<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document><Placemark><name>" + Text.xml(vehicle)
                        + "</name>\n<LineString><tessellate>1</tessellate><coordinates>\n";
            case GEOJSON -> "{\"type\":\"FeatureCollection\",\"features\":[";
        };
    }

    /** The text for one epoch. {@code first} tells whether no position of this vehicle came before it. */
    String row(Solution s, boolean first) {
        if (!s.hasPosition() && this != NMEA) {
            return "";
        }
        String lat = Text.fixed(s.latDeg(), 9);
        String lon = Text.fixed(s.lonDeg(), 9);
        return switch (this) {
            case POS ->
                String.format(
                        Locale.ROOT,
                        "%4d %10.3f %14s %14s %10.4f %3d %3d %8.4f %8.4f %8.4f   0.0000   0.0000   0.0000   0.00    0.0\n",
                        s.gpsWeek(),
                        s.gpsTow(),
                        lat,
                        lon,
                        s.heightM(),
                        Map.of(Mode.DGNSS, 4, Mode.BROADCAST, 5, Mode.PPP, 6).getOrDefault(s.mode(), 7),
                        s.satsUsed(),
                        s.sigmaNM(),
                        s.sigmaEM(),
                        s.sigmaDM());
            case NMEA -> Nmea.sentences(s);
            case GPX ->
                "<trkpt lat=\"" + lat + "\" lon=\"" + lon + "\"><ele>" + aboveSeaLevel(s) + "</ele><time>"
                        + ISO.format(utc(s, NS_PER_MS)) + "</time><sat>" + s.satsUsed() + "</sat></trkpt>\n";
            case KML -> lon + "," + lat + "," + aboveSeaLevel(s) + "\n";
            // RFC 7946 wants the height above the ellipsoid.
            case GEOJSON ->
                (first ? "\n" : ",\n") + "{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":["
                        + lon + "," + lat + ","
                        + Text.fixed(s.heightM(), 3) + "]},\"properties\":{\"vehicle\":\""
                        + String.valueOf(JsonStringEncoder.getInstance().quoteAsString(s.vehicle()))
                        + "\",\"time\":\"" + ISO.format(utc(s, NS_PER_MS)) + "\",\"mode\":\"" + Text.word(s.mode())
                        + "\",\"hpl_m\":" + Text.fixed(s.hplM(), 3)
                        + ",\"above_sea_level_m\":" + aboveSeaLevel(s) + "}}";
        };
    }

    String closing() {
        return switch (this) {
            case POS, NMEA -> "";
            case GPX -> "</trkseg></trk>\n</gpx>\n";
            case KML -> "</coordinates></LineString></Placemark></Document></kml>\n";
            case GEOJSON -> "\n]}\n";
        };
    }

    private static String aboveSeaLevel(Solution s) {
        return Text.fixed(s.heightM() - Geoid.heightM(s.latDeg(), s.lonDeg()), 3);
    }
}
