package io.fleetfix.archive.read;

import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.atmosphere.TecGrid;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the vertical grid of NOAA's US-TEC text files. Their time, in UTC, is in the product's name. */
final class UsTecReader extends LineReader {
    static final Pattern PRODUCT =
            Pattern.compile("(?i):Product: *(\\d{4})(\\d\\d)(\\d\\d)(\\d\\d)(\\d\\d)_(US)?TEC.*");

    private static final int INTERVAL_S = 900;
    private static final double SHELL_HEIGHT_M = 350e3;

    /** The first row holds the longitudes, and each later one a latitude and its cells, all in tenths. */
    private final List<double[]> rows = new ArrayList<>();

    private long gpsNs;

    UsTecReader(Lines lines) {
        super(lines);
    }

    @Override
    void take(String line) {
        Matcher product = PRODUCT.matcher(line);
        if (product.matches()) {
            rows.clear();
            gpsNs = GpsTime.ofUtc(Fields.calendarNs(Fields.words(product.replaceFirst("$1 $2 $3 $4 $5 0")), 0));
        } else if (gpsNs != 0 && line.strip().startsWith("999")) {
            // Slant grids follow, one for each satellite.
            finishGrid();
        } else if (gpsNs != 0 && !line.startsWith("#") && !line.startsWith(":")) {
            String[] words = Fields.words(line);
            if ((long) rows.size() * words.length > 2L * TecGrid.MAX_CELLS) {
                throw lines.refusal("the grid has more than the limit of " + TecGrid.MAX_CELLS + " cells");
            }
            rows.add(Fields.numbers(words, 0, rows.isEmpty() ? words.length : rows.get(0).length));
        }
    }

    @Override
    void end() {
        Require.that(gpsNs == 0, "the file ends in the middle of the grid");
    }

    private void finishGrid() {
        long atGpsNs = gpsNs;
        gpsNs = 0;
        Require.that(rows.size() > 2 && rows.get(0).length > 2, "the grid is too small");
        double[] top = rows.get(0);
        TecGrid.Axis lon = new TecGrid.Axis(top[1] / 10, (top[2] - top[1]) / 10, top.length - 1);
        TecGrid.Axis lat =
                new TecGrid.Axis(rows.get(1)[0] / 10, (rows.get(2)[0] - rows.get(1)[0]) / 10, rows.size() - 1);
        float[] tecu = new float[TecGrid.cells(lat, lon)];
        for (int row = 0; row < lat.count(); row++) {
            double[] cells = rows.get(row + 1);
            Require.that(
                    abs(cells[0] / 10 - lat.firstDeg() - row * lat.stepDeg()) < 0.01, "a row of the grid is missing");
            for (int column = 0; column < lon.count(); column++) {
                tecu[row * lon.count() + column] = (float) (cells[column + 1] / 10);
            }
        }
        ready.add(Item.of("us-tec", List.of(new TecGrid(atGpsNs, INTERVAL_S, SHELL_HEIGHT_M, lat, lon, tecu))));
    }
}
