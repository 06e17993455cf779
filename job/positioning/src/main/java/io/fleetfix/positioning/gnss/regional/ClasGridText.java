package io.fleetfix.positioning.gnss.regional;

import io.fleetfix.positioning.gnss.Require;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Reads CLAS's grid definition, line by line: a title, then network, point, latitude, longitude and height. */
public final class ClasGridText {
    /** The source that the grid is given as. It serves all sources. */
    public static final String SOURCE = "clas-grid";

    private static final Pattern TITLE = Pattern.compile("(?i)\\W*Compact Network ID\\s+GRID No.*");
    private static final Pattern POINT = Pattern.compile("\\s*\\d{1,9}\\s+\\d{1,9}(\\s+[-+]?\\d+(\\.\\d*)?){3}\\s*");
    private static final int MAX_NETWORK = 31;

    private final Map<Integer, List<Point>> networks = new TreeMap<>();

    private record Point(double latDeg, double lonDeg) {}

    public static boolean isTitle(String line) {
        return TITLE.matcher(line).matches();
    }

    /** The whole text. A bad line is refused with its number. */
    public static AtmosphereGrid parse(String text) {
        ClasGridText grid = new ClasGridText();
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            try {
                grid.add(lines.get(i));
            } catch (IllegalArgumentException damaged) {
                throw new IllegalArgumentException(
                        "line " + (i + 1) + " of CLAS's grid: " + damaged.getMessage(), damaged);
            }
        }
        return grid.grid();
    }

    /** Throws for a bad line. It cannot be passed over, since the stream's values follow the order of the points. */
    public void add(String line) {
        if (line.isBlank() || isTitle(line)) {
            return;
        }
        String[] words = line.strip().split("\\s+", -1);
        Require.that(POINT.matcher(line).matches(), "'" + line.strip() + "' is not a grid point's five numbers");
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
    }

    public AtmosphereGrid grid() {
        Require.that(!networks.isEmpty(), "the grid has no points");
        List<GridArea> areas = new ArrayList<>();
        networks.forEach((network, points) -> areas.add(GridArea.around(
                network,
                GridField.values(points.size(), i -> points.get(i).latDeg()),
                GridField.values(points.size(), i -> points.get(i).lonDeg()))));
        return AtmosphereGrid.fromFile(areas);
    }
}
