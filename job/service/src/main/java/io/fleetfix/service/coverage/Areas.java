package io.fleetfix.service.coverage;

import static java.lang.Math.cos;
import static java.lang.Math.toDegrees;
import static java.lang.Math.toRadians;

import io.fleetfix.positioning.gnss.geo.Geodetic;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The places at which a network may be asked for a virtual base: the points of a fixed grid. So the provider learns
 * which areas have vehicles and no vehicle's position, and a session never has to move.
 */
public final class Areas implements Catalogue {
    /** About 11 km. */
    private static final double ROW_DEG = 0.1;

    /** Near enough for the troposphere's model, and too coarse to tell a street by. */
    private static final double HEIGHT_STEP_M = 100;

    private final String mountpoint;

    public Areas(String mountpoint) {
        this.mountpoint = mountpoint;
    }

    /** The four points around each demand. */
    @Override
    public Collection<Site> sitesFor(List<Demand> demands) {
        Map<List<Long>, Site> sites = new LinkedHashMap<>();
        for (Demand demand : demands) {
            double heightM = Math.rint(demand.place().heightM() / HEIGHT_STEP_M) * HEIGHT_STEP_M;
            long firstRow = (long) Math.floor(toDegrees(demand.place().latRad()) / ROW_DEG);
            for (long row = firstRow; row <= firstRow + 1; row++) {
                double latDeg = Math.max(-90, Math.min(90, row * ROW_DEG));
                long columns = Math.max(1, Math.round(360 * cos(toRadians(latDeg)) / ROW_DEG));
                long firstColumn = (long) Math.floor((toDegrees(demand.place().lonRad()) + 180) / 360 * columns);
                for (long next = firstColumn; next <= firstColumn + 1; next++) {
                    long column = Math.floorMod(next, columns);
                    sites.computeIfAbsent(
                            List.of(row, column), any -> site(latDeg, 360.0 * column / columns - 180, heightM));
                }
            }
        }
        return sites.values();
    }

    @Override
    public double nearEnoughM() {
        return 10_000;
    }

    /** A network first has to compute the station. */
    @Override
    public Duration patience() {
        return Duration.ofSeconds(20);
    }

    private Site site(double latDeg, double lonDeg, double heightM) {
        Geodetic place = Geodetic.ofDegrees(latDeg, lonDeg, heightM);
        String name = String.format(
                Locale.ROOT,
                "%.1f%s_%.2f%s",
                Math.abs(latDeg),
                latDeg < 0 ? "S" : "N",
                Math.abs(lonDeg),
                lonDeg < 0 ? "W" : "E");
        return new Site(name, mountpoint, Site.ground(place), true, place);
    }
}
