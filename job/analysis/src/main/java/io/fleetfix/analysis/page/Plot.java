package io.fleetfix.analysis.page;

import static java.lang.Math.max;

import io.fleetfix.archive.write.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** One plot, as SVG. Series differ in their dashes as well as in colour. */
public final class Plot {
    private static final List<String> COLOURS = List.of(
            "#0067a5", "#d55e00", "#009e73", "#882255", "#e69f00", "#56b4e9", "#332288", "#999933", "#cc79a7",
            "#44aa99");
    private static final List<String> DASHES = List.of("none", "7 2", "2 2", "9 2 2 2");
    private static final int WIDTH = 580;
    private static final int HEIGHT = 330;
    private static final int LEFT = 62;
    private static final int RIGHT = WIDTH - 16;
    private static final int TOP = 8;
    private static final int BOTTOM = HEIGHT - 42;

    private final String title;
    private final String xLabel;
    private final String yLabel;
    private final List<Series> series = new ArrayList<>();
    private final Set<Option> options = EnumSet.noneOf(Option.class);
    private List<String> rowNames = List.of();

    /** How the axes are laid out. */
    public enum Option {
        LOG_X,
        LOG_Y,
        /** A metre is as long on both. */
        MAP
    }

    /** How a series is drawn. */
    public enum Style {
        LINE,
        DOTS,
        /** A grey line, for a reference or a limit. */
        GUIDE
    }

    private record Series(String name, Style style, int number, double[] x, double[] y) {
        String stroke() {
            return style == Style.GUIDE
                    ? "fill=\"none\" stroke=\"#777\" stroke-width=\"1\""
                    : "fill=\"none\" stroke=\"" + COLOURS.get(number % COLOURS.size())
                            + (style == Style.DOTS
                                    ? "\" stroke-width=\"4\" stroke-linecap=\"round\" opacity=\".75\""
                                    : "\" stroke-width=\"1.6\" stroke-dasharray=\"" + DASHES.get(number % DASHES.size())
                                            + "\"");
        }
    }

    public Plot(String title, String xLabel, String yLabel, Option... options) {
        this.title = title;
        this.xLabel = xLabel;
        this.yLabel = yLabel;
        this.options.addAll(List.of(options));
    }

    /** NaN breaks a line. A series with no point at all is left out. */
    public Plot add(String name, Style style, double[] x, double[] y) {
        if (Arrays.stream(y).anyMatch(Double::isFinite)) {
            series.add(new Series(
                    name,
                    style,
                    (int) series.stream()
                            .filter(one -> one.style() != Style.GUIDE)
                            .count(),
                    x,
                    y));
        }
        return this;
    }

    /** A line through points in order of time, which is broken where the time steps by more than five times its usual. */
    public Plot addBroken(String name, Style style, double[] timesS, double[] x, double[] y) {
        double usualS = IntStream.range(1, timesS.length)
                .mapToDouble(i -> timesS[i] - timesS[i - 1])
                .sorted()
                .skip(max(0, timesS.length - 1) / 2)
                .findFirst()
                .orElse(0);
        int[] points = IntStream.range(0, timesS.length)
                .flatMap(i -> i > 0 && timesS[i] - timesS[i - 1] > 5 * usualS ? IntStream.of(-1, i) : IntStream.of(i))
                .toArray();
        return add(
                name,
                style,
                Arrays.stream(points)
                        .mapToDouble(i -> i < 0 ? Double.NaN : x[i])
                        .toArray(),
                Arrays.stream(points)
                        .mapToDouble(i -> i < 0 ? Double.NaN : y[i])
                        .toArray());
    }

    /** The share of the values that lie at or below each. */
    public Plot addDistribution(String name, double[] values) {
        double[] sorted =
                Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
        return add(
                name,
                Style.LINE,
                sorted,
                IntStream.range(0, sorted.length)
                        .mapToDouble(i -> 100.0 * (i + 1) / values.length)
                        .toArray());
    }

    /** Names the values 1, 2, … of the vertical axis. */
    public Plot withRows(List<String> names) {
        rowNames = names;
        return this;
    }

    String html() {
        if (series.stream().allMatch(one -> one.style() == Style.GUIDE)) {
            return "";
        }
        DoubleSummaryStatistics xs = extent(Series::x);
        DoubleSummaryStatistics ys = extent(Series::y);
        int bottom = max(BOTTOM, 13 * rowNames.size());
        double perPx = max(
                0.002,
                1.08 * max((xs.getMax() - xs.getMin()) / (RIGHT - LEFT), (ys.getMax() - ys.getMin()) / (bottom - TOP)));
        boolean map = options.contains(Option.MAP);
        Axis x = map ? Axis.around(xs, perPx, LEFT, RIGHT) : Axis.over(xs, options.contains(Option.LOG_X), LEFT, RIGHT);
        Axis y = map ? Axis.around(ys, perPx, bottom, TOP) : Axis.over(ys, options.contains(Option.LOG_Y), bottom, TOP);
        StringBuilder svg = new StringBuilder("<figure><figcaption>" + Page.escaped(title)
                + "</figcaption><svg role=\"img\" aria-label=\"" + Page.escaped(title) + "\" viewBox=\"0 0 " + WIDTH
                + " " + (bottom + HEIGHT - BOTTOM) + "\">\n");
        for (double tick : x.ticks()) {
            svg.append(rule("M" + px(x.px(tick)) + " " + TOP + "V" + bottom))
                    .append(text(x.px(tick), bottom + 16, "middle", Axis.label(tick)));
        }
        for (double tick : rowNames.isEmpty()
                ? y.ticks()
                : IntStream.rangeClosed(1, rowNames.size()).asDoubleStream().toArray()) {
            svg.append(rule("M" + LEFT + " " + px(y.px(tick)) + "H" + RIGHT))
                    .append(text(
                            LEFT - 5,
                            y.px(tick) + 4,
                            "end",
                            rowNames.isEmpty() ? Axis.label(tick) : rowNames.get((int) tick - 1)));
        }
        svg.append(text((LEFT + RIGHT) / 2.0, bottom + 35, "middle", xLabel));
        svg.append("<g transform=\"rotate(-90)\">" + text(-(TOP + bottom) / 2.0, 12, "middle", yLabel) + "</g>\n");
        series.forEach(one -> svg.append("<path " + one.stroke() + " d=\"" + path(one, x, y) + "\"/>\n"));
        svg.append("</svg>");
        series.forEach(one -> svg.append("<span class=\"key\"><svg width=\"30\" height=\"10\"><path " + one.stroke()
                + " d=\"" + (one.style() == Style.DOTS ? "M13 5h0" : "M0 5h26") + "\"/></svg>"
                + Page.escaped(one.name()) + "</span>"));
        return svg + "</figure>\n";
    }

    private DoubleSummaryStatistics extent(Function<Series, double[]> values) {
        return series.stream()
                .map(values)
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isFinite)
                .summaryStatistics();
    }

    /** What would fall on a spot that is drawn already is left out, so that a long drive stays a small file. */
    private static String path(Series series, Axis x, Axis y) {
        StringBuilder path = new StringBuilder();
        Set<Long> dots = new HashSet<>();
        long last = Long.MIN_VALUE;
        for (int i = 0; i < series.x().length; i++) {
            double xPx = x.px(series.x()[i]);
            double yPx = y.px(series.y()[i]);
            long spot = (Math.round(xPx) << Integer.SIZE) + Math.round(yPx);
            if (!Double.isFinite(xPx + yPx)) {
                last = Long.MIN_VALUE;
            } else if (series.style() == Style.DOTS
                    ? dots.add((Math.round(xPx / 2) << Integer.SIZE) + Math.round(yPx / 2))
                    : spot != last) {
                boolean joined = series.style() != Style.DOTS && last != Long.MIN_VALUE;
                path.append(joined ? "L" : "M")
                        .append(px(xPx))
                        .append(' ')
                        .append(px(yPx))
                        .append(joined ? "" : "h.5");
                last = spot;
            }
        }
        return path.toString();
    }

    private static String rule(String path) {
        return "<path stroke=\"#e2e6ec\" d=\"" + path + "\"/>";
    }

    private static String text(double xPx, double yPx, String anchor, String text) {
        return "<text x=\"" + px(xPx) + "\" y=\"" + px(yPx) + "\" text-anchor=\"" + anchor + "\">" + Page.escaped(text)
                + "</text>\n";
    }

    private static String px(double value) {
        return Text.fixed(value, 1);
    }
}
