package io.fleetfix.analysis.page;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/** Maps values onto a stretch of a drawing, and chooses round numbers to mark. */
record Axis(double least, double most, Scale scale, double fromPx, double toPx) {
    private static final double DAY_S = 86_400;
    private static final double[] CLOCK_STEPS_S = {
        1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200
    };

    enum Scale {
        LINEAR,
        LOGARITHMIC,
        /** Seconds since 1970, marked in UTC. */
        CLOCK
    }

    /** NaN for what cannot be shown. On a logarithmic axis, what is too small lies at its end. */
    double px(double value) {
        double share = scale == Scale.LOGARITHMIC
                ? Math.log(max(value, least) / least) / Math.log(most / least)
                : (value - least) / (most - least);
        return fromPx + share * (toPx - fromPx);
    }

    /** A linear axis includes zero. A logarithmic one spans five decades at most. */
    static Axis over(DoubleSummaryStatistics values, Scale scale, double fromPx, double toPx) {
        if (scale == Scale.LOGARITHMIC) {
            double most = Math.pow(10, Math.ceil(Math.log10(max(values.getMax(), 1e-3))));
            double least = Math.pow(10, Math.floor(Math.log10(max(values.getMin(), 1e-3))));
            return new Axis(max(most / 1e5, min(most / 10, least)), most, scale, fromPx, toPx);
        }
        double least = scale == Scale.CLOCK ? values.getMin() : min(0, values.getMin());
        double margin = scale == Scale.CLOCK ? 0 : 0.03 * (values.getMax() - least);
        return new Axis(least, values.getMax() > least ? values.getMax() + margin : least + 1, scale, fromPx, toPx);
    }

    /** Around the middle of these values, at a given scale. */
    static Axis around(DoubleSummaryStatistics values, double perPx, double fromPx, double toPx) {
        double middle = (values.getMin() + values.getMax()) / 2;
        double half = perPx * abs(toPx - fromPx) / 2;
        return new Axis(middle - half, middle + half, Scale.LINEAR, fromPx, toPx);
    }

    /** @param apartPx the least distance between two marks */
    double[] ticks(double apartPx) {
        if (scale == Scale.LOGARITHMIC) {
            return DoubleStream.iterate(least, tick -> tick <= most * 1.01, tick -> 10 * tick)
                    .toArray();
        }
        double rough = (most - least) * apartPx / abs(toPx - fromPx);
        double step = scale == Scale.CLOCK
                ? DoubleStream.of(CLOCK_STEPS_S)
                        .filter(stepS -> stepS >= rough)
                        .findFirst()
                        .orElse(DAY_S * Math.ceil(rough / DAY_S))
                : roundedUp(rough);
        return LongStream.rangeClosed((long) Math.ceil(least / step), (long) Math.floor(most / step))
                .mapToDouble(k -> k * step)
                .toArray();
    }

    /** At most eight characters for a number, so that it fits the margins. */
    String label(double tick) {
        if (scale == Scale.CLOCK) {
            return DateTimeFormatter.ofPattern(most - least > DAY_S ? "MM-dd HH:mm" : "HH:mm:ss", Locale.ROOT)
                    .format(Instant.ofEpochSecond(Math.round(tick)).atOffset(ZoneOffset.UTC));
        }
        BigDecimal number = BigDecimal.valueOf(tick).round(new MathContext(9)).stripTrailingZeros();
        return number.toPlainString().length() <= 8 ? number.toPlainString() : number.toString();
    }

    private static double roundedUp(double rough) {
        double decade = Math.pow(10, Math.floor(Math.log10(rough)));
        return decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
    }
}
