package io.fleetfix.analysis.page;

import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One cell of a table on a page.
 *
 * @param target the owner whose colour it shows, or the section that it links to
 */
public record Cell(String text, Kind kind, String target) {

    private static final double COMPARABLE_COVERAGE = 0.95;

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

    /**
     * Cells for rival values, with the best number marked. Where all are the same, none is. An error is taken over the
     * epochs that have a position, so a rival that leaves out many of them cannot be the lowest.
     *
     * @param coverage each rival's share of epochs with a position; empty where it is unknown
     */
    public static List<Cell> ranked(List<String> values, Better better, List<String> coverage) {
        double most = coverage.stream()
                .filter(Table::isNumber)
                .mapToDouble(Double::parseDouble)
                .max()
                .orElse(0);
        IntPredicate competes = k -> Table.isNumber(values.get(k))
                && (better == Better.HIGHER
                        || !Table.isNumber(coverage.get(k))
                        || Double.parseDouble(coverage.get(k)) >= COMPARABLE_COVERAGE * most);
        Comparator<String> rising = Comparator.comparingDouble(Double::parseDouble);
        List<String> order = IntStream.range(0, values.size())
                .filter(competes)
                .mapToObj(values::get)
                .distinct()
                .sorted(better == Better.HIGHER ? rising.reversed() : rising)
                .toList();
        boolean marked = better != Better.NEITHER && order.size() > 1;
        return IntStream.range(0, values.size())
                .mapToObj(k -> new Cell(
                        values.get(k),
                        marked && competes.test(k) && values.get(k).equals(order.get(0)) ? Kind.BEST : Kind.PLAIN,
                        ""))
                .toList();
    }
}
