package io.fleetfix.archive.read;

import static java.lang.Math.rint;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table of numbers in time, as a program or a spreadsheet saved it: with commas, semicolons or tabs, with
 * decimal commas beside the latter two, with its columns in any order, and with a title above its header.
 */
final class TableReader extends LineReader {
    static final List<String> REFERENCE = List.of("gps_week", "gps_tow", "lat_deg", "lon_deg", "height_m");
    static final List<String> IMU = List.of(
            "gps_week",
            "gps_tow",
            "acc_x_mps2",
            "acc_y_mps2",
            "acc_z_mps2",
            "gyro_x_radps",
            "gyro_y_radps",
            "gyro_z_radps");

    private static final int MAX_TITLE_LINES = 30;
    private static final List<Character> DELIMITERS = List.of(',', ';', '\t');

    private final List<String> names;
    private @Nullable Header header;

    /** The delimiter, the place of each wanted column, and the number of all columns. */
    private record Header(char delimiter, int[] places, int width) {}

    TableReader(Lines lines, List<String> names) {
        super(lines);
        this.names = names;
    }

    static boolean recognises(String head, List<String> names) {
        return head.lines().limit(MAX_TITLE_LINES).anyMatch(line -> header(line, names) != null);
    }

    /** The columns that the likeliest header lacks. It is empty if no line has two of any table's names. */
    static List<String> lacking(String head) {
        List<List<String>> headers = head.lines()
                .limit(MAX_TITLE_LINES)
                .flatMap(line -> DELIMITERS.stream().map(delimiter -> titles(line, delimiter)))
                .toList();
        List<String> lacking = List.of();
        int mostFound = 1;
        for (List<String> titles : headers) {
            for (List<String> names : List.of(REFERENCE, IMU)) {
                List<String> missing =
                        names.stream().filter(name -> !titles.contains(name)).toList();
                if (names.size() - missing.size() > mostFound) {
                    mostFound = names.size() - missing.size();
                    lacking = missing;
                }
            }
        }
        return lacking;
    }

    @Override
    void take(String line) {
        // Joined tables repeat their header, and no number has the k of "week".
        Header found = line.indexOf('k') < 0 && line.indexOf('K') < 0 ? null : header(line, names);
        if (found != null) {
            header = found;
            return;
        }
        if (header == null) {
            return;
        }
        List<String> cells = cells(line, header.delimiter());
        if (cells.stream().allMatch(String::isEmpty)) {
            return;
        }
        Require.that(
                cells.stream().skip(header.width()).allMatch(String::isEmpty),
                "the row has more cells than the header");
        double[] row = new double[names.size()];
        for (int i = 0; i < row.length; i++) {
            int place = header.places()[i];
            Require.that(place < cells.size() && !cells.get(place).isEmpty(), "the row has no " + names.get(i));
            row[i] = Fields.number(cells.get(place).replace(',', '.'));
        }
        Require.that(
                row[0] == rint(row[0]) && row[0] > 0 && row[0] < GpsTime.END_WEEK && row[1] >= 0 && row[1] <= 604_800,
                "the time is out of range");
        ready.add(Item.ofRow(GpsTime.ofWeek((int) row[0], row[1]), Arrays.copyOfRange(row, 2, row.length)));
    }

    @Override
    void end() {
        // Every row stands alone.
    }

    private static @Nullable Header header(String line, List<String> names) {
        for (char delimiter : DELIMITERS) {
            List<String> cells = titles(line, delimiter);
            if (cells.containsAll(names)) {
                return new Header(
                        delimiter, names.stream().mapToInt(cells::indexOf).toArray(), cells.size());
            }
        }
        return null;
    }

    /** "GPS week" is gps_week. */
    private static List<String> titles(String line, char delimiter) {
        return cells(line.toLowerCase(Locale.ROOT), delimiter).stream()
                .map(cell -> cell.replace(' ', '_'))
                .toList();
    }

    /** A delimiter between quotes is text. */
    private static List<String> cells(String line, char delimiter) {
        List<String> cells = new ArrayList<>();
        boolean quoted = false;
        int from = 0;
        for (int at = 0; at <= line.length(); at++) {
            if (at == line.length() || (line.charAt(at) == delimiter && !quoted)) {
                cells.add(line.substring(from, at).replace("\"", "").strip());
                from = at + 1;
            } else if (line.charAt(at) == '"') {
                quoted = !quoted;
            }
        }
        return cells;
    }
}
