package io.fleetfix.analysis.page;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** What one plot shows. A {@link Page} draws it. */
public final class Plot {
    final String title;
    final String xLabel;
    final String yLabel;
    final Set<Option> options = EnumSet.noneOf(Option.class);
    final List<Series> series = new ArrayList<>();
    final List<Pin> pins = new ArrayList<>();
    final List<Band> bands = new ArrayList<>();
    final List<String> rowNames = new ArrayList<>();
    double squareSide;
    private double[] xSpan = {};

    /** How the axes are laid out. */
    public enum Option {
        LOG_X,
        LOG_Y,
        /** A metre is as long on both. */
        MAP,
        /** As wide as the page, over seconds since 1970. */
        CLOCK
    }

    /** A labelled point. */
    record Pin(String label, double x, double y) {}

    /** A shaded and labelled span of the horizontal axis. */
    record Band(String label, double from, double to) {}

    public Plot(String title, String xLabel, String yLabel, Option... options) {
        this.title = title;
        this.xLabel = xLabel;
        this.yLabel = yLabel;
        this.options.addAll(List.of(options));
    }

    /** A series with no point at all is left out. */
    public Plot add(Series one) {
        if (Arrays.stream(one.y()).anyMatch(Double::isFinite)) {
            series.add(one);
        }
        return this;
    }

    public Plot add(String name, Series.Style style, double[] x, double[] y) {
        return add(new Series(name, style, x, y));
    }

    public Plot pin(String label, double x, double y) {
        pins.add(new Pin(label, x, y));
        return this;
    }

    public Plot shade(String label, double from, double to) {
        bands.add(new Band(label, from, to));
        return this;
    }

    /** Draws a map's dots as squares of this size, in the units of its axes. */
    public Plot withSquares(double side) {
        squareSide = side;
        return this;
    }

    /** Fixes the horizontal axis, so that several plots share it. The series must lie within it. */
    public Plot spanning(double least, double most) {
        xSpan = new double[] {least, most};
        return this;
    }

    /** The vertical value of a named row. Rows stand from the top down, in the order in which they are first asked for. */
    public double row(String name) {
        if (!rowNames.contains(name)) {
            rowNames.add(name);
        }
        return rowNames.indexOf(name);
    }

    boolean isEmpty() {
        return series.stream().allMatch(Series::isGrey);
    }

    DoubleSummaryStatistics xExtent() {
        return xSpan.length > 0 ? Arrays.stream(xSpan).summaryStatistics() : extent(Series::x);
    }

    DoubleSummaryStatistics yExtent() {
        return extent(Series::y);
    }

    private DoubleSummaryStatistics extent(Function<Series, double[]> values) {
        return series.stream()
                .map(values)
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isFinite)
                .summaryStatistics();
    }
}
