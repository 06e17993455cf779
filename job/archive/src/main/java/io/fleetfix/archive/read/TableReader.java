package io.fleetfix.archive.read;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table of numbers in time, as a program or a spreadsheet saved it: with commas, semicolons, tabs or blanks,
 * with its columns in any order, and with a title above its header. Each line is parsed by itself, so that a stray
 * quote costs one row.
 */
final class TableReader extends LineReader {
    /** Every header has a time's title, and rows are spared the search for one. */
    private static final Pattern TIME_TITLE = Pattern.compile("(?i)week|wk|wn|time|utc|gpst");

    private final List<List<Column>> ways;
    private @Nullable TableHeader header;
    private boolean afterHeader;
    private boolean spellingNoted;

    /** @param ways {@link TableHeader#POSITION} or {@link TableHeader#IMU_SAMPLE} */
    TableReader(Lines lines, List<List<Column>> ways) {
        super(lines);
        this.ways = ways;
    }

    @Override
    void take(String line) {
        if (!takeHeader(line) && header != null && !line.startsWith("# ")) {
            List<String> cells = header.cells(line);
            if (!cells.stream().allMatch(String::isEmpty)) {
                Require.that(
                        cells.stream().skip(header.width()).allMatch(String::isEmpty),
                        "the row has more cells than the header");
                ready.add(new Row(header, cells).item());
            }
        }
    }

    @Override
    void end() {
        // Every row stands alone.
    }

    /** Joined tables repeat their header. */
    private boolean takeHeader(String line) {
        TableHeader found = afterHeader && header != null ? header.withUnits(line) : null;
        if (found != null && !found.lacking(ways).isEmpty()) {
            throw lines.refusal("the unit of " + String.join(", ", found.lacking(ways)) + " is not one that is read");
        }
        if (found == null
                && (header == null || !Character.isDigit(line.charAt(0)))
                && TIME_TITLE.matcher(line).find()) {
            found = TableHeader.of(line, ways);
        }
        afterHeader = found != null;
        if (found != null) {
            header = found;
            if (found.chosen(ways).contains(Column.ALTITUDE_M)) {
                lines.note("'" + found.title(Column.ALTITUDE_M) + "' is taken as the height above the ellipsoid; "
                        + "if it is above sea level, vertical errors will be off by tens of metres");
            }
        }
        return afterHeader;
    }

    /** One line's cells under their header. */
    private final class Row {
        private final TableHeader titles;
        private final List<String> cells;
        private final List<Column> columns;

        Row(TableHeader titles, List<String> cells) {
            this.titles = titles;
            this.cells = cells;
            columns = titles.chosen(ways);
        }

        Item item() {
            long gpsNs = gpsNs();
            double[] v = columns.stream()
                    .mapToDouble(column -> number(column, cell(column)))
                    .toArray();
            if (ways.equals(TableHeader.IMU_SAMPLE) && titles.has(Column.WHEEL_SPEED_MPS)) {
                v = DoubleStream.concat(DoubleStream.of(v), DoubleStream.of(optional(Column.WHEEL_SPEED_MPS)))
                        .toArray();
            }
            return columns.get(0) == Column.ECEF_X_M
                    ? Item.ofPosition(gpsNs, new Vector3(v[0], v[1], v[2]))
                    : Item.ofRow(gpsNs, v);
        }

        /** NaN for an empty cell. */
        private double optional(Column column) {
            int index = titles.place(column).index();
            String cell = index < cells.size() ? cells.get(index) : "";
            return cell.isEmpty() || cell.equalsIgnoreCase("nan") ? Double.NaN : number(column, cell);
        }

        private long gpsNs() {
            Column first = titles.chosen(TableHeader.TIME).get(0);
            if (first == Column.GPS_WEEK) {
                return Cells.weekGpsNs(count(first), count(Column.GPS_TOW), cell(first), cell(Column.GPS_TOW));
            }
            boolean timeOfDay = titles.has(Column.DATE) && cell(first).matches("\\d\\d?:.*");
            return Cells.gpsNs(
                    timeOfDay ? cell(Column.DATE) + " " + cell(first) : cell(first),
                    first == Column.TIME_UTC ? "UTC" : first == Column.TIME_GPS ? "GPS" : "");
        }

        /** "364,532" is a whole number in a row whose values have decimal points, as "364.532" is beside commas. */
        private double count(Column column) {
            String cell = cell(column);
            String value = cell(columns.get(0));
            boolean grouped =
                    (cell.contains(",") && value.contains(".")) || (cell.contains(".") && value.contains(","));
            String whole = grouped ? Cells.ungrouped(cell) : cell;
            return noting(cell, whole, Cells.number(whole))
                    * titles.place(column).scale();
        }

        private double number(Column column, String cell) {
            boolean angle = column == Column.LAT_DEG || column == Column.LON_DEG;
            return (angle ? Cells.degrees(cell) : noting(cell, cell, Cells.number(cell)))
                    * titles.place(column).scale();
        }

        /** Says once how a number in an unusual spelling was understood. */
        private double noting(String cell, String readAs, double value) {
            if (!spellingNoted && !(cell.equals(readAs) && Cells.isPlain(cell))) {
                spellingNoted = true;
                lines.note("'" + cell + "' is read as " + value + ", and so are numbers like it");
            }
            return value;
        }

        private String cell(Column column) {
            int index = titles.place(column).index();
            if (index >= cells.size() || cells.get(index).isEmpty()) {
                throw new IllegalArgumentException("the row has no " + titles.title(column));
            }
            return cells.get(index);
        }
    }
}
