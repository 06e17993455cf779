package io.fleetfix.analysis.page;

import static java.lang.Math.max;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Points of a plot, under one name in its legend. NaN breaks a line.
 *
 * @param owner the run or estimator that it shows; on one page, all series of an owner have the same colour
 * @param colour in place of the owner's, for a series that stands for a state or a class of values
 */
public record Series(
        String name,
        Style style,
        double[] x,
        double[] y,
        String owner,
        @Nullable String colour) {

    /** A step in time of this many usual ones is a gap. */
    private static final double GAP_STEPS = 5;

    /** How a series is drawn. */
    public enum Style {
        LINE,
        /** A line with its owner's dashes, so that smooth curves differ by more than colour. */
        CURVE,
        /** A pale, wide line, for the bound that goes with a line of the same owner. */
        BOUND,
        DOTS,
        /** A thick line, for a span of time on a named row. */
        BARS,
        /** A grey line, for a reference or a limit. */
        GUIDE,
        /** A grey line with arrowheads in the order of its points. */
        ROUTE
    }

    public Series(String name, Style style, double[] x, double[] y) {
        this(name, style, x, y, name, null);
    }

    /** The share of the values that lie at or below each. NaN counts as a value beyond all others. */
    public static Series distribution(String name, double[] values) {
        double[] sorted =
                Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
        double[] shares = IntStream.range(0, sorted.length)
                .mapToDouble(i -> 100.0 * (i + 1) / values.length)
                .toArray();
        return new Series(name, Style.CURVE, sorted, shares);
    }

    /** The longest step between these ordered times that is no gap. */
    public static double longestUsualStep(double[] times) {
        return GAP_STEPS * usualStep(times);
    }

    /** The median step between these ordered times; 0 if there is none. */
    public static double usualStep(double[] times) {
        return IntStream.range(1, times.length)
                .mapToDouble(i -> times[i] - times[i - 1])
                .sorted()
                .skip(max(0, times.length - 2) / 2)
                .findFirst()
                .orElse(0);
    }

    public Series ownedBy(String newOwner) {
        return new Series(name, style, x, y, newOwner, colour);
    }

    public Series coloured(String newColour) {
        return new Series(name, style, x, y, owner, newColour);
    }

    /** Breaks the line where the times of its points, which are in order, have a gap. */
    public Series brokenAtGaps(double[] times) {
        double longest = longestUsualStep(times);
        int[] points = IntStream.range(0, times.length)
                .flatMap(i -> i > 0 && times[i] - times[i - 1] > longest ? IntStream.of(-1, i) : IntStream.of(i))
                .toArray();
        return new Series(name, style, pick(x, points), pick(y, points), owner, colour);
    }

    boolean isGrey() {
        return style == Style.GUIDE || style == Style.ROUTE;
    }

    private static double[] pick(double[] values, int[] points) {
        return Arrays.stream(points)
                .mapToDouble(i -> i < 0 ? Double.NaN : values[i])
                .toArray();
    }
}
