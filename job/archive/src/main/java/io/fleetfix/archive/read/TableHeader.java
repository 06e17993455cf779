package io.fleetfix.archive.read;

import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.csv.Csv;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A line that may be a table's header: what parts its cells, and where the known columns stand. */
final class TableHeader {
    /** The ways in which a table can give each thing. The first that it has is used. */
    static final List<List<Column>> TIME = List.of(
            List.of(Column.GPS_WEEK, Column.GPS_TOW),
            List.of(Column.TIME_UTC),
            List.of(Column.TIME_GPS),
            List.of(Column.TIME));

    static final List<List<Column>> POSITION = List.of(
            List.of(Column.LAT_DEG, Column.LON_DEG, Column.HEIGHT_M),
            List.of(Column.ECEF_X_M, Column.ECEF_Y_M, Column.ECEF_Z_M),
            List.of(Column.LAT_DEG, Column.LON_DEG, Column.ALTITUDE_M));

    static final List<List<Column>> IMU_SAMPLE = List.of(List.of(
            Column.ACC_X_MPS2,
            Column.ACC_Y_MPS2,
            Column.ACC_Z_MPS2,
            Column.GYRO_X_RADPS,
            Column.GYRO_Y_RADPS,
            Column.GYRO_Z_RADPS));

    private static final int MAX_TITLE_LINES = 50;

    /** Post-processors' text exports line their columns up with blanks. */
    private static final char BLANKS = ' ';

    /** A unit in brackets stays with the title before it. */
    private static final Pattern BETWEEN_TITLES = Pattern.compile("\\s++(?![(\\[]|[^(\\[]*[)\\]])");

    private static final Pattern BETWEEN_UNITS = Pattern.compile("(?<=[)\\]])\\s+");

    /** No digit but the 2 of m/s², and no word as long as a remark has them. */
    private static final Pattern UNITS_LINE = Pattern.compile("(?!.*\\p{L}{8})(?:\\D|(?<=[s^])2)++");

    /** A column's place among the cells, and the size of its unit. */
    record Place(int index, double scale) {}

    private final char delimiter;
    private final List<String> titles;
    private final List<String> plainTitles;
    private final Map<Column, Place> places = new EnumMap<>(Column.class);

    private TableHeader(char delimiter, List<String> titles) {
        this.delimiter = delimiter;
        this.titles = titles;
        plainTitles = titles.stream().map(Column::plain).toList();
        for (Column column : Column.values()) {
            // Our own title wins over another name for it, wherever it stands.
            int own = plainTitles.indexOf(Column.plain(column.title()));
            for (int index = Math.max(0, own); index < titles.size() && !places.containsKey(column); index++) {
                Double scale = column.scale(plainTitles.get(index));
                if (scale != null) {
                    places.put(column, new Place(index, scale));
                }
            }
        }
    }

    /** Null unless the line has titles for a time and for these values. */
    static @Nullable TableHeader of(String line, List<List<Column>> values) {
        return readings(line)
                .filter(header -> header.lacking(values).isEmpty())
                .findFirst()
                .orElse(null);
    }

    static boolean isIn(String head, List<List<Column>> values) {
        return head.lines().limit(MAX_TITLE_LINES).anyMatch(line -> of(line, values) != null);
    }

    /** The titles that the likeliest header lacks. It is empty if no line has two of any table's columns. */
    static List<String> lackingIn(String head) {
        return head.lines()
                .limit(MAX_TITLE_LINES)
                .flatMap(TableHeader::readings)
                .filter(header -> header.known() >= (header.delimiter == BLANKS ? 3 : 2))
                .max(Comparator.comparingInt(TableHeader::known))
                .map(header -> header.lacking(header.seemsImu() ? IMU_SAMPLE : POSITION))
                .orElse(List.of());
    }

    /** The first of these ways that the table has all columns for; else the first of all. */
    List<Column> chosen(List<List<Column>> ways) {
        return ways.stream().filter(places.keySet()::containsAll).findFirst().orElse(ways.get(0));
    }

    boolean has(Column column) {
        return places.containsKey(column);
    }

    Place place(Column column) {
        return requireNonNull(places.get(column));
    }

    /** As it stands in the file. */
    String title(Column column) {
        return titles.get(place(column).index());
    }

    int width() {
        return titles.size();
    }

    /** This header with the units of a second line such as {@code (sec) (deg) (deg)}; null for any other line. */
    @Nullable
    TableHeader withUnits(String line) {
        if (!UNITS_LINE.matcher(line).matches()) {
            return null;
        }
        List<String> units = delimiter == BLANKS ? List.of(BETWEEN_UNITS.split(line.strip())) : split(line, delimiter);
        if (units.size() < 2) {
            return null;
        }
        List<String> joined = new ArrayList<>(titles);
        for (int i = 0; i < Math.min(units.size(), titles.size()); i++) {
            if (Column.lacksUnit(plainTitles.get(i))) {
                joined.set(i, titles.get(i) + " " + units.get(i));
            }
        }
        return new TableHeader(delimiter, joined);
    }

    /** A row's cells, without the blanks around them. */
    List<String> cells(String line) {
        if (delimiter != BLANKS) {
            return split(line, delimiter);
        }
        String[] words = Fields.words(line);
        List<String> cells = new ArrayList<>();
        for (int at = 0; at < words.length; ) {
            // Degrees, minutes and seconds are three words under one title, and a date and its time are two.
            boolean sexagesimal = cells.size() < titles.size()
                    && plainTitles.get(cells.size()).endsWith("dms");
            boolean dated = !has(Column.DATE) && Cells.isDate(words[at]);
            int end = Math.min(words.length, at + (sexagesimal ? 3 : dated ? 2 : 1));
            cells.add(String.join(" ", Arrays.copyOfRange(words, at, end)));
            at = end;
        }
        return cells;
    }

    /** One title can stand for two columns, as "GPST" does. */
    private int known() {
        return (int) places.values().stream().map(Place::index).distinct().count();
    }

    private boolean seemsImu() {
        return plainTitles.stream().anyMatch(title -> title.startsWith("acc") || title.startsWith("gyro"))
                && !has(Column.LAT_DEG);
    }

    /** In our own titles. */
    List<String> lacking(List<List<Column>> values) {
        return Stream.concat(chosen(TIME).stream(), chosen(values).stream())
                .filter(column -> !has(column))
                .map(Column::title)
                .toList();
    }

    /** The line as a header, with each delimiter in turn. */
    private static Stream<TableHeader> readings(String line) {
        if (line.isBlank() || line.length() > Lines.MAX_LENGTH || line.indexOf('\0') >= 0) {
            return Stream.empty();
        }
        String titles = line.strip().replaceFirst("^[#%]\\s*", "");
        return Stream.concat(
                Csv.DELIMITERS.stream()
                        .filter(delimiter -> line.indexOf(delimiter) >= 0)
                        .flatMap(delimiter -> reading(line, delimiter)),
                Stream.of(titles).map(text -> new TableHeader(BLANKS, List.of(BETWEEN_TITLES.split(text)))));
    }

    private static Stream<TableHeader> reading(String line, char delimiter) {
        try {
            return Stream.of(new TableHeader(delimiter, split(line, delimiter)));
        } catch (IllegalArgumentException notWithThisDelimiter) {
            return Stream.empty();
        }
    }

    private static List<String> split(String line, char delimiter) {
        return Csv.cells(line, delimiter).stream().map(Cells::stripped).toList();
    }
}
