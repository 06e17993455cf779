package io.fleetfix.analysis.page;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.archive.write.Text;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** One {@link Plot} as an HTML figure with SVG in it. */
final class Drawing {
    private static final int TOP = 18;
    private static final int RIGHT_MARGIN = 38;
    private static final int ROW_PX = 16;
    private static final int MAX_ROW_NAME_CHARS = 24;
    private static final double PINS_APART_PX = 16;
    private static final double ARROW_EVERY_PX = 110;

    private final Plot plot;
    private final Palette palette;
    private final StringBuilder out = new StringBuilder();
    private final boolean clock;
    private final int width;
    private final int left;
    private final int right;
    private final int bottom;
    private final Axis x;
    private final Axis y;

    /** All plots over the clock have the same width and margins, so their axes line up. */
    Drawing(Plot plot, Palette palette) {
        this.plot = plot;
        this.palette = palette;
        clock = plot.options.contains(Plot.Option.CLOCK);
        width = clock ? 1180 : 580;
        left = clock ? 170 : 80;
        right = width - RIGHT_MARGIN;
        int rows = plot.rowNames.size();
        bottom = TOP + (rows > 0 ? ROW_PX * rows : clock ? 170 : 290);
        DoubleSummaryStatistics xs = plot.xExtent();
        DoubleSummaryStatistics ys = plot.yExtent();
        if (plot.options.contains(Plot.Option.MAP)) {
            double fitting = max(
                    (xs.getMax() - xs.getMin() + plot.squareSide) / (right - left),
                    (ys.getMax() - ys.getMin() + plot.squareSide) / (bottom - TOP));
            x = Axis.around(xs, max(0.002, 1.2 * fitting), left, right);
            y = Axis.around(ys, max(0.002, 1.2 * fitting), bottom, TOP);
        } else {
            x = Axis.over(xs, clock ? Axis.Scale.CLOCK : scale(Plot.Option.LOG_X), left, right);
            y = rows > 0
                    ? new Axis(-0.5, rows - 0.5, Axis.Scale.LINEAR, TOP, bottom)
                    : Axis.over(ys, scale(Plot.Option.LOG_Y), bottom, TOP);
        }
    }

    String html() {
        String title = Page.escaped(plot.title);
        out.append("<figure><figcaption>" + title + "</figcaption><svg role=\"img\" aria-label=\"" + title
                + "\" viewBox=\"0 0 " + width + " " + (bottom + (plot.xLabel.isEmpty() ? 22 : 42)) + "\">\n");
        plot.bands.forEach(this::band);
        axes();
        String squares = plot.squareSide == 0
                ? ""
                : " style=\"stroke-linecap:square;stroke-width:" + px(max(2, x.px(plot.squareSide) - x.px(0))) + "\"";
        for (Series series : plot.series) {
            out.append("<path " + palette.stroke(series) + squares + " d=\"" + path(series) + "\"/>\n");
        }
        plot.series.stream().filter(one -> one.style() == Series.Style.ROUTE).forEach(this::arrows);
        joinedPins().forEach(this::pin);
        out.append("</svg><div class=\"keys\">");
        for (Series series : plot.series) {
            out.append("<span class=\"key\"><svg width=\"30\" height=\"10\"><path " + palette.stroke(series) + " d=\""
                    + (series.style() == Series.Style.DOTS ? "M20 5h0" : "M0 5h26") + "\"/></svg>"
                    + Page.escaped(series.name()) + "</span>");
        }
        return out + "</div></figure>\n";
    }

    private Axis.Scale scale(Plot.Option logarithmic) {
        return plot.options.contains(logarithmic) ? Axis.Scale.LOGARITHMIC : Axis.Scale.LINEAR;
    }

    private void axes() {
        for (double tick : x.ticks(clock ? 85 : 60)) {
            rule("M" + px(x.px(tick)) + " " + TOP + "V" + bottom);
            text(x.px(tick), bottom + 16, "middle", x.label(tick));
        }
        if (plot.rowNames.isEmpty()) {
            for (double tick : y.ticks(35)) {
                gridRow(y.px(tick), y.label(tick));
            }
        }
        for (int row = 0; row < plot.rowNames.size(); row++) {
            String name = plot.rowNames.get(row);
            gridRow(
                    y.px(row),
                    name.length() > MAX_ROW_NAME_CHARS ? name.substring(0, MAX_ROW_NAME_CHARS - 1) + "…" : name);
        }
        text((left + right) / 2.0, bottom + 35, "middle", plot.xLabel);
        out.append("<g transform=\"rotate(-90)\">");
        text(-(TOP + bottom) / 2.0, left - 66, "middle", plot.yLabel);
        out.append("</g>\n");
    }

    private void gridRow(double yPx, String label) {
        rule("M" + left + " " + px(yPx) + "H" + right);
        text(left - 5, yPx + 4, "end", label);
    }

    private void band(Plot.Band band) {
        double fromPx = x.px(band.from());
        double widthPx = max(3, x.px(band.to()) - fromPx);
        out.append("<rect class=\"band\" x=\"" + px(fromPx) + "\" y=\"" + TOP + "\" width=\"" + px(widthPx)
                + "\" height=\"" + (bottom - TOP) + "\"/>");
        text(fromPx + widthPx / 2, TOP - 4, "middle", band.label());
    }

    /** Pins that would overlap become one, with all their labels. */
    private List<Plot.Pin> joinedPins() {
        List<Plot.Pin> pins = new ArrayList<>();
        for (Plot.Pin pin : plot.pins) {
            int near = IntStream.range(0, pins.size())
                    .filter(k -> Math.hypot(
                                    x.px(pins.get(k).x()) - x.px(pin.x()),
                                    y.px(pins.get(k).y()) - y.px(pin.y()))
                            < PINS_APART_PX)
                    .findFirst()
                    .orElse(-1);
            if (near < 0) {
                pins.add(pin);
            } else {
                Plot.Pin first = pins.get(near);
                pins.set(near, new Plot.Pin(first.label() + ", " + pin.label(), first.x(), first.y()));
            }
        }
        return pins;
    }

    private void pin(Plot.Pin pin) {
        double xPx = x.px(pin.x());
        double yPx = y.px(pin.y());
        out.append("<g class=\"pin\"><circle cx=\"" + px(xPx) + "\" cy=\"" + px(yPx) + "\" r=\"6\"/>");
        text(xPx, yPx - 10, "middle", pin.label());
        out.append("</g>");
    }

    /** What would fall on a spot that is drawn already is left out, so that a long drive stays a small file. */
    private String path(Series series) {
        StringBuilder path = new StringBuilder();
        Set<Long> dots = new HashSet<>();
        boolean dotted = series.style() == Series.Style.DOTS;
        long last = Long.MIN_VALUE;
        for (int i = 0; i < series.x().length; i++) {
            double xPx = x.px(series.x()[i]);
            double yPx = y.px(series.y()[i]);
            if (!Double.isFinite(xPx + yPx)) {
                last = Long.MIN_VALUE;
            } else if (dotted ? dots.add(spot(xPx / 2, yPx / 2)) : spot(xPx, yPx) != last) {
                boolean joined = !dotted && last != Long.MIN_VALUE;
                // A lone point needs some length to be seen.
                String stub = series.style() == Series.Style.BARS ? "h1.5" : "h.5";
                path.append((joined ? "L" : "M") + px(xPx) + " " + px(yPx) + (joined ? "" : stub));
                last = spot(xPx, yPx);
            }
        }
        return path.toString();
    }

    /** An arrowhead each time that the route has moved on by some way. Noise about one place gets none. */
    private void arrows(Series route) {
        double fromX = Double.NaN;
        double fromY = Double.NaN;
        double sincePx = ARROW_EVERY_PX / 2;
        for (int i = 0; i < route.x().length; i++) {
            double xPx = x.px(route.x()[i]);
            double yPx = y.px(route.y()[i]);
            double stepPx = Math.hypot(xPx - fromX, yPx - fromY);
            if (stepPx < 8) {
                continue;
            }
            sincePx += Double.isNaN(stepPx) ? 0 : min(stepPx, 16);
            if (sincePx >= ARROW_EVERY_PX) {
                double angleDeg = Math.toDegrees(Math.atan2(yPx - fromY, xPx - fromX));
                out.append("<path class=\"arrow\" d=\"M6 0L-5 5L-2 0L-5 -5z\" transform=\"translate(" + px(xPx) + " "
                        + px(yPx) + ") rotate(" + px(angleDeg) + ")\"/>");
                sincePx = 0;
            }
            fromX = xPx;
            fromY = yPx;
        }
    }

    private void rule(String path) {
        out.append("<path class=\"rule\" d=\"" + path + "\"/>");
    }

    private void text(double xPx, double yPx, String anchor, String text) {
        out.append("<text x=\"" + px(xPx) + "\" y=\"" + px(yPx) + "\" text-anchor=\"" + anchor + "\">"
                + Page.escaped(text) + "</text>\n");
    }

    private static long spot(double xPx, double yPx) {
        return (Math.round(xPx) << Integer.SIZE) + Math.round(yPx);
    }

    private static String px(double value) {
        return Text.fixed(value, 1);
    }
}
