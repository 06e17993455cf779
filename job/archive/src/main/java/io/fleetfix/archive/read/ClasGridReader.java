package io.fleetfix.archive.read;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.regional.AtmosphereGrid;
import io.fleetfix.positioning.gnss.regional.GridArea;
import io.fleetfix.positioning.gnss.regional.GridField;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Reads CLAS's grid definition: a title line, then network, point, latitude, longitude and height. */
final class ClasGridReader extends LineReader {
    static final Pattern TITLE = Pattern.compile("(?i)\\W*Compact Network ID\\s+GRID No.*");

    private static final int MAX_NETWORK = 31;

    private final Map<Integer, List<Point>> networks = new TreeMap<>();

    private record Point(double latDeg, double lonDeg) {}

    ClasGridReader(Lines lines) {
        super(lines);
    }

    /** The stream's values follow the order of the points, so one bad line would misplace others. It refuses the file. */
    @Override
    void take(String line) {
        if (TITLE.matcher(line).matches()) {
            return;
        }
        try {
            String[] words = Fields.words(line);
            Require.that(words.length == 5, "a grid point needs five numbers");
            int network = Integer.parseInt(words[0]);
            Require.that(network >= 1 && network <= MAX_NETWORK, "the network's number is out of range");
            List<Point> points = networks.computeIfAbsent(network, any -> new ArrayList<>());
            Require.that(
                    Integer.parseInt(words[1]) == points.size() + 1 && points.size() < GridArea.MAX_POINTS,
                    "a network's points must be numbered in order, from 1 to at most " + GridArea.MAX_POINTS);
            Point point = new Point(Double.parseDouble(words[2]), Double.parseDouble(words[3]));
            Require.within(90, "the latitude", point.latDeg());
            Require.within(360, "the longitude", point.lonDeg());
            points.add(point);
        } catch (IllegalArgumentException damaged) {
            throw lines.refusal(damaged.getMessage());
        }
    }

    @Override
    void end() {
        List<GridArea> areas = new ArrayList<>();
        networks.forEach((network, points) -> areas.add(GridArea.around(
                network,
                GridField.values(points.size(), i -> points.get(i).latDeg()),
                GridField.values(points.size(), i -> points.get(i).lonDeg()))));
        if (!areas.isEmpty()) {
            ready.add(Item.of("clas-grid", List.of(AtmosphereGrid.fromFile(areas))));
        }
    }
}
