package io.fleetfix.archive.read;

import static java.lang.Math.abs;
import static java.lang.Math.rint;
import static java.lang.StrictMath.pow;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.atmosphere.TecGrid;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the two-dimensional TEC maps of an IONEX file, whose times are UT. */
final class IonexReader implements ItemReader {
    private static final int PER_LINE = 16;
    private static final int UNKNOWN = 9999;
    private static final int DEFAULT_INTERVAL_S = 7200;

    private final Lines lines;
    private int intervalS = DEFAULT_INTERVAL_S;
    private int exponent = -1;
    private double heightM;
    private TecGrid.@Nullable Axis lat;
    private TecGrid.@Nullable Axis lon;

    IonexReader(Lines lines) {
        this.lines = lines;
    }

    @Override
    public @Nullable Item next() throws IOException {
        for (String line = lines.next(); line != null; line = lines.next()) {
            if (Fields.label(line).equals("START OF TEC MAP")) {
                try {
                    return Item.of("ionex", List.of(readMap()));
                } catch (IllegalArgumentException damaged) {
                    lines.fault(damaged.getMessage());
                }
            } else if (Fields.label(line).startsWith("IONEX VERSION")) {
                readHeader();
            }
        }
        return null;
    }

    private void readHeader() throws IOException {
        try {
            exponent = -1;
            for (String line = lines.require(); !line.contains("END OF HEADER"); line = lines.require()) {
                switch (Fields.label(line)) {
                    case "INTERVAL" ->
                        intervalS =
                                Fields.number(line, 0, 60) > 0 ? (int) Fields.number(line, 0, 60) : DEFAULT_INTERVAL_S;
                    case "MAP DIMENSION" ->
                        Require.that(Fields.number(line, 0, 6) == 2, "only two-dimensional maps are supported");
                    case "HGT1 / HGT2 / DHGT" -> heightM = 1000 * Fields.number(line, 2, 8);
                    case "LAT1 / LAT2 / DLAT" -> lat = axis(line);
                    case "LON1 / LON2 / DLON" -> lon = axis(line);
                    case "EXPONENT" -> exponent = Fields.integer(Fields.text(line, 0, 6));
                    default -> {
                        // The rest describes how the maps were made.
                    }
                }
            }
            Require.that(lat != null && lon != null, "the header does not define the grid");
            TecGrid.cells(requireNonNull(lat), requireNonNull(lon));
        } catch (IllegalArgumentException unusable) {
            throw lines.refusal(unusable.getMessage());
        }
    }

    private static TecGrid.Axis axis(String line) {
        double first = Fields.number(line, 2, 8);
        double step = Fields.number(line, 14, 20);
        return new TecGrid.Axis(first, step, (int) (rint((Fields.number(line, 8, 14) - first) / step) + 1));
    }

    private TecGrid readMap() throws IOException {
        Require.that(lat != null && lon != null, "a map comes before any header");
        TecGrid.Axis rows = requireNonNull(lat);
        TecGrid.Axis columns = requireNonNull(lon);
        long gpsNs = GpsTime.ofUtc(Fields.calendarNs(Fields.words(Fields.text(lines.require(), 0, 60)), 0));
        float[] tecu = new float[TecGrid.cells(rows, columns)];
        for (int row = 0; row < rows.count(); row++) {
            String line = lines.require();
            if (Fields.label(line).equals("EXPONENT")) {
                exponent = Fields.integer(Fields.text(line, 0, 6));
                line = lines.require();
            }
            Require.that(
                    abs(Fields.number(line, 2, 8) - rows.firstDeg() - row * rows.stepDeg()) < 0.06,
                    "a row of the map is missing");
            double unit = pow(10, exponent);
            for (int column = 0; column < columns.count(); column++) {
                line = column % PER_LINE == 0 ? lines.require() : line;
                int from = 5 * (column % PER_LINE);
                Require.that(line.length() >= from + 5, "a row of the map is cut short");
                int value = Fields.integer(Fields.text(line, from, from + 5));
                tecu[row * columns.count() + column] = value == UNKNOWN ? Float.NaN : (float) (value * unit);
            }
        }
        return new TecGrid(gpsNs, intervalS, heightM, rows, columns, tecu);
    }
}
