package io.fleetfix.analysis.report;

import static java.lang.Math.max;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Series;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A Stanford diagram of any number of epochs. It keeps one of them for each small cell and side of the diagonal. */
final class StanfordCells {
    private static final int CELLS_PER_DECADE = 25;
    private static final double LEAST_M = 0.001;

    private final Map<Place, double[]> dots = new LinkedHashMap<>();

    private record Place(long column, long row, boolean beyond) {}

    void add(double differenceM, double levelM) {
        dots.putIfAbsent(
                new Place(cell(differenceM), cell(levelM), differenceM > levelM),
                new double[] {max(LEAST_M, differenceM), levelM});
    }

    Plot plot(String direction) {
        return ErrorPlots.stanford(
                direction, "difference", List.of(new Series("published", Series.Style.DOTS, axis(0), axis(1))));
    }

    private double[] axis(int which) {
        return dots.values().stream().mapToDouble(dot -> dot[which]).toArray();
    }

    private static long cell(double metres) {
        return Math.round(CELLS_PER_DECADE * Math.log10(max(LEAST_M, metres)));
    }
}
