package io.fleetfix.positioning.gnss.regional;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where the areas of a regional service lie. SPARTN sends this in its stream. For CLAS, the user supplies it.
 *
 * @param issue the delays that go with it name the same; {@link #FROM_FILE} for the user's
 */
public record AtmosphereGrid(int issue, long gpsNs, List<GridArea> areas) implements Correction {
    public static final int FROM_FILE = -1;

    /** What to tell a user whose stream needs the file. */
    public static final String ABSENT =
            "CLAS's atmosphere is not used without its grid file: give clas_grid.def with the corrections or products";

    private static final long STREAMED_VALID_NS = 3600 * NS_PER_S;

    public AtmosphereGrid {
        Require.time(gpsNs);
        Require.that(areas.size() <= GridArea.MAX_IDS, "a grid has too many areas");
        areas = List.copyOf(areas);
    }

    /** A file has no date, and serves every source. */
    public static AtmosphereGrid fromFile(List<GridArea> areas) {
        return new AtmosphereGrid(FROM_FILE, DAY_NS, areas);
    }

    /** Why these delays cannot be placed on a user's grid, as when its file is cut short or out of date; null if they can. */
    public @Nullable String misfit(RegionalDelays delays) {
        int points = areas.stream()
                .filter(area -> area.id() == delays.area())
                .mapToInt(GridArea::points)
                .sum();
        int sent = delays.points();
        return sent == 0 || sent == points
                ? null
                : "CLAS's network " + delays.area() + " is not used: it has " + sent + " points, and the grid file has "
                        + points + "; give a whole and current clas_grid.def";
    }

    @Override
    public long validUntilGpsNs() {
        return isPooled() ? GpsTime.END_WEEK * WEEK_NS : gpsNs + STREAMED_VALID_NS;
    }

    @Override
    public boolean isPooled() {
        return issue == FROM_FILE;
    }

    @Override
    public int size() {
        return 4 + areas.stream().mapToInt(area -> 8 + area.points()).sum();
    }
}
