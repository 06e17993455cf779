package io.fleetfix.analysis.page;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * One cell of a table on a page.
 *
 * @param target the owner whose colour it shows, or the section that it links to
 */
public record Cell(String text, Kind kind, String target) {

    /** How a cell is shown. */
    public enum Kind {
        PLAIN,
        BEST,
        ALARM,
        LINK,
        /** With the colour that its owner has on the plots. */
        KEY
    }

    /** Which values of a figure are the better ones. */
    public enum Better {
        LOWER,
        HIGHER,
        NEITHER
    }

    public static Cell of(String text) {
        return new Cell(text, Kind.PLAIN, "");
    }

    public static List<Cell> all(Stream<String> texts) {
        return texts.map(Cell::of).toList();
    }

    public static Cell alarm(String text) {
        return new Cell(text, Kind.ALARM, "");
    }

    public static Cell link(String text, String section) {
        return new Cell(text, Kind.LINK, section);
    }

    public static Cell key(String owner) {
        return new Cell(owner, Kind.KEY, owner);
    }

    /** Cells for rival values, with the best number marked. Where all are the same, none is. */
    public static List<Cell> ranked(List<String> values, Better better) {
        Comparator<String> rising = Comparator.comparingDouble(Double::parseDouble);
        List<String> order = values.stream()
                .filter(Table::isNumber)
                .distinct()
                .sorted(better == Better.HIGHER ? rising.reversed() : rising)
                .toList();
        boolean marked = better != Better.NEITHER && order.size() > 1;
        return values.stream()
                .map(value -> new Cell(value, marked && value.equals(order.get(0)) ? Kind.BEST : Kind.PLAIN, ""))
                .toList();
    }
}
