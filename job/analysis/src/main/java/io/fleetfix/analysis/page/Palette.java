package io.fleetfix.analysis.page;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives each run or estimator of a page its colour and dashes, in the order in which they first appear. */
final class Palette {
    private static final List<String> COLOURS = List.of(
            "#0067a5", "#d55e00", "#009e73", "#882255", "#e69f00", "#332288", "#56b4e9", "#999933", "#cc79a7",
            "#111111", "#44aa99", "#8c510a", "#7b3fe4");
    private static final List<String> DASHES = List.of("8 3", "2 2", "10 3 2 3");

    private final Map<String, Integer> numbers = new HashMap<>();

    String colour(String owner) {
        return COLOURS.get(number(owner) % COLOURS.size());
    }

    /** The SVG attributes that draw a series. */
    String stroke(Series series) {
        String colour =
                series.isGrey() ? "#6b7480" : series.colour() != null ? series.colour() : colour(series.owner());
        return "fill=\"none\" stroke=\"" + colour + "\" "
                + switch (series.style()) {
                    case LINE -> "stroke-width=\"1.3\" stroke-linejoin=\"round\"";
                    case CURVE -> "stroke-width=\"2\" stroke-dasharray=\"" + dashes(number(series.owner())) + "\"";
                    case BOUND -> "stroke-width=\"3\" stroke-linejoin=\"round\" opacity=\".35\"";
                    case DOTS -> "stroke-width=\"4.5\" stroke-linecap=\"round\"";
                    case BARS -> "stroke-width=\"11\"";
                    case GUIDE -> "stroke-width=\"1\" stroke-dasharray=\"4 3\"";
                    case ROUTE -> "stroke-width=\"1\"";
                };
    }

    /** Only the first is solid, so that it shows through the curves that are drawn over it. */
    private static String dashes(int number) {
        return number == 0 ? "none" : DASHES.get((number - 1) % DASHES.size());
    }

    private int number(String owner) {
        return numbers.computeIfAbsent(owner, any -> numbers.size());
    }
}
