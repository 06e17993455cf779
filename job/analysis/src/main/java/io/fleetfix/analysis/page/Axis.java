package io.fleetfix.analysis.page;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/** Maps values onto a stretch of a drawing, and chooses round numbers to mark. */
record Axis(double least, double most, boolean logarithmic, double fromPx, double toPx) {

    /** NaN for what cannot be shown. On a logarithmic axis, what is too small lies at its end. */
    double px(double value) {
        double share = logarithmic
                ? Math.log(max(value, least) / least) / Math.log(most / least)
                : (value - least) / (most - least);
        return fromPx + share * (toPx - fromPx);
    }

    static Axis over(DoubleSummaryStatistics values, boolean logarithmic, double fromPx, double toPx) {
        if (logarithmic) {
            double most = Math.pow(10, Math.ceil(Math.log10(max(values.getMax(), 1e-3))));
            return new Axis(
                    max(most / 1e7, min(most / 10, Math.pow(10, Math.floor(Math.log10(max(values.getMin(), 1e-9)))))),
                    most,
                    true,
                    fromPx,
                    toPx);
        }
        double least = min(0, values.getMin());
        return new Axis(
                least,
                values.getMax() > least ? values.getMax() + 0.03 * (values.getMax() - least) : least + 1,
                false,
                fromPx,
                toPx);
    }

    /** Around the middle of these values, at a given scale. */
    static Axis around(DoubleSummaryStatistics values, double perPx, double fromPx, double toPx) {
        double middle = (values.getMin() + values.getMax()) / 2;
        double half = perPx * abs(toPx - fromPx) / 2;
        return new Axis(middle - half, middle + half, false, fromPx, toPx);
    }

    double[] ticks() {
        if (logarithmic) {
            return DoubleStream.iterate(least, tick -> tick <= most * 1.01, tick -> 10 * tick)
                    .toArray();
        }
        double rough = (most - least) * 55 / abs(toPx - fromPx);
        double decade = Math.pow(10, Math.floor(Math.log10(rough)));
        double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
        return LongStream.rangeClosed((long) Math.ceil(least / step), (long) Math.floor(most / step))
                .mapToDouble(k -> k * step)
                .toArray();
    }

    static String label(double tick) {
        return BigDecimal.valueOf(tick)
                .round(new MathContext(9))
                .stripTrailingZeros()
                .toPlainString();
    }
}
