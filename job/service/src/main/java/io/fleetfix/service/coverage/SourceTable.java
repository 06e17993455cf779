package io.fleetfix.service.coverage;

import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a caster's table offers. Its STR lines have the fields mountpoint (1), format (3), messages (4), carrier (5),
 * latitude (9), longitude (10), whether GGA is wanted (11), and whether it is a network's solution (12).
 *
 * @param bases the single stations that send RTCM 3
 * @param ephemerides the streams that list ephemerides, those with the most constellations first
 */
public record SourceTable(List<Site> bases, List<Site> ephemerides) implements Catalogue {
    public static final SourceTable EMPTY = new SourceTable(List.of(), List.of());

    private static final Pattern MESSAGE = Pattern.compile("\\b1[0-2]\\d\\d\\b");
    private static final Pattern OBSERVATIONS = Pattern.compile("\\b(1004|1012|(10[7-9]|11[0-3])[4-7])\\b|MSM");
    private static final Pattern SINGLE_BAND = Pattern.compile("[01]");
    private static final Pattern EPHEMERIDES = Pattern.compile("\\b(1019|1020|104[2456])\\b");

    /** Lines that make no sense are passed over: public tables are typed by their stations' owners. */
    public static SourceTable parse(String text) {
        Map<String, Site> bases = new LinkedHashMap<>();
        Map<Site, Long> ephemerides = new LinkedHashMap<>();
        text.lines()
                .map(line -> line.strip().split(";", -1))
                .filter(SourceTable::isRtcm3)
                .forEach(fields -> {
                    String mountpoint = fields[1].strip();
                    Geodetic place = place(fields);
                    boolean wantsGga = field(fields, 11).equals("1");
                    boolean observes = OBSERVATIONS.matcher(fields[4]).find()
                            || !MESSAGE.matcher(fields[4]).find();
                    if (wantsGga && (place == null || field(fields, 12).equals("1"))) {
                        return;
                    }
                    Site site = new Site(
                            mountpoint,
                            mountpoint,
                            place == null ? Vector3.ZERO : Site.ground(place),
                            !SINGLE_BAND.matcher(fields[5].strip()).matches(),
                            wantsGga ? place : null);
                    if (place != null && observes) {
                        bases.putIfAbsent(mountpoint, site);
                    }
                    long kinds = EPHEMERIDES.matcher(fields[4]).results().count();
                    if (kinds > 0) {
                        // Among equals, a stream of nothing but ephemerides has those of the whole sky.
                        ephemerides.put(site, 2 * kinds + (observes ? 0 : 1));
                    }
                });
        return new SourceTable(
                List.copyOf(bases.values()),
                ephemerides.entrySet().stream()
                        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                        .map(Map.Entry::getKey)
                        .toList());
    }

    @Override
    public Collection<Site> sitesFor(List<Demand> demands) {
        return bases;
    }

    @Override
    public double nearEnoughM() {
        return 3000;
    }

    @Override
    public Duration patience() {
        return Duration.ofSeconds(6);
    }

    /** The mountpoint goes into a request and a key, so it must be one short word. */
    private static boolean isRtcm3(String[] fields) {
        return fields.length > 10
                && fields[0].equals("STR")
                && fields[1].strip().matches("[!-~]{1,99}")
                && fields[3].strip().matches("(?i)(RTCM[ _-]*v?3.*)?");
    }

    /** Null for 0, 0, which stands for a place that is not known. */
    private static @Nullable Geodetic place(String[] fields) {
        double latDeg = degrees(fields[9]);
        double lonDeg = degrees(fields[10]);
        boolean known = Math.abs(latDeg) <= 90 && Math.abs(lonDeg) <= 360 && (latDeg != 0 || lonDeg != 0);
        return known ? Geodetic.ofDegrees(latDeg, lonDeg > 180 ? lonDeg - 360 : lonDeg, 0) : null;
    }

    private static double degrees(String field) {
        String number = field.strip().replace(',', '.');
        return number.matches("[-+]?\\d{1,3}(\\.\\d*)?") ? Double.parseDouble(number) : Double.NaN;
    }

    private static String field(String[] fields, int index) {
        return index < fields.length ? fields[index].strip() : "";
    }
}
