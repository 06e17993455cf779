package io.fleetfix.analysis.report;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Series;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** One drive's plots over time. They share one axis, on which the worst stretches are shaded. */
final class TimePlots {
    private static final String GOOD = "#4fb0c6";
    private static final String WARNING = "#e3a008";
    private static final String CRITICAL = "#cc2a36";

    /** One row of the plot of solutions. */
    private record State(String name, Predicate<Solution> test) {}

    private static final List<State> STATES = List.of(
            new State("fixed", one -> one.carrier() == Carrier.FIXED),
            new State("float", one -> one.carrier() == Carrier.FLOAT),
            new State(
                    "corrected code",
                    one -> one.carrier() == Carrier.NONE && (one.mode() == Mode.DGNSS || one.mode() == Mode.PPP)),
            new State("uncorrected code", one -> one.mode() == Mode.BROADCAST),
            new State("predicted", one -> one.mode() == Mode.PREDICTED),
            new State("no position", one -> !one.hasPosition()));

    private final List<Course> courses;
    private final List<Stretch> stretches;
    private final DoubleSummaryStatistics spanS = new DoubleSummaryStatistics();

    TimePlots(List<Course> courses, List<Stretch> stretches) {
        this.courses = courses;
        this.stretches = stretches;
        courses.forEach(course -> DoubleStream.of(course.unixS()).forEach(spanS));
    }

    List<Plot> errors() {
        String what = courses.stream().anyMatch(course -> course.score() != null)
                ? "error and protection level"
                : "protection level";
        Plot horizontal = plot("Horizontal " + what, "m", Plot.Option.LOG_Y);
        Plot vertical = plot("Vertical " + what, "m", Plot.Option.LOG_Y);
        for (Course course : courses) {
            horizontal.add(series(course, "level", Series.Style.BOUND, Solution::hplM));
            vertical.add(series(course, "level", Series.Style.BOUND, Solution::vplM));
            Score score = course.score();
            if (score != null) {
                horizontal.add(errors(course, score, Score.Miss::horizontalM));
                vertical.add(errors(course, score, Score.Miss::verticalM));
            }
        }
        return List.of(horizontal, vertical);
    }

    Plot states(Course course) {
        Plot plot = plot("Kind of solution" + suffix(course), "");
        double[] timesS = course.unixS();
        DoubleStream.Builder x = DoubleStream.builder();
        DoubleStream.Builder y = DoubleStream.builder();
        for (State state : STATES) {
            if (course.track().stream().anyMatch(state.test())) {
                double row = plot.row(state.name());
                double[] rows = course.track().stream()
                        .mapToDouble(one -> state.test().test(one) ? row : Double.NaN)
                        .toArray();
                append(new Series("", Series.Style.BARS, timesS, rows).brokenAtGaps(timesS), x, y);
            }
        }
        return plot.add(
                course.runName(),
                Series.Style.BARS,
                x.build().toArray(),
                y.build().toArray());
    }

    Plot alerts(Course course, List<Alerts.Episode> episodes) {
        Plot plot = plot("Alerts" + suffix(course), "");
        for (boolean critical : List.of(true, false)) {
            DoubleStream.Builder x = DoubleStream.builder();
            DoubleStream.Builder y = DoubleStream.builder();
            for (Alerts.Episode one : episodes) {
                double fromS = max(spanS.getMin(), Clock.unixS(one.fromGpsNs()));
                double toS = one.toGpsNs() == Long.MAX_VALUE
                        ? spanS.getMax()
                        : min(spanS.getMax(), Clock.unixS(one.toGpsNs()));
                if (one.critical() == critical && fromS <= toS) {
                    x.add(fromS).add(toS).add(Double.NaN);
                    y.add(plot.row(one.kind())).add(plot.row(one.kind())).add(Double.NaN);
                }
            }
            plot.add(new Series(
                            critical ? "critical" : "warning",
                            Series.Style.BARS,
                            x.build().toArray(),
                            y.build().toArray())
                    .coloured(critical ? CRITICAL : WARNING));
        }
        return plot;
    }

    Plot weights(Course course, SatelliteLog log) {
        Plot plot = plot("Weights in " + course.runName(), "");
        log.bySatellite().keySet().forEach(plot::row);
        return plot.add(uses(plot, log, "half or more", 0.5, 2).coloured(GOOD))
                .add(uses(plot, log, "less than half", Blame.REJECTED_WEIGHT, 0.5)
                        .coloured(WARNING))
                .add(uses(plot, log, "outlier", -1, Blame.REJECTED_WEIGHT).coloured(CRITICAL));
    }

    List<Plot> others() {
        Plot satellites = plot("Satellites", "");
        Plot risk = plot("Risk: the weighted sum of squared residuals", "", Plot.Option.LOG_Y);
        Plot heading = plot("Heading, by the IMU", "degrees");
        Plot roll = plot("Roll", "degrees");
        Plot pitch = plot("Pitch", "degrees");
        for (Course course : courses) {
            satellites.add(series(course, "seen", Series.Style.BOUND, Solution::satsSeen));
            satellites.add(series(course, "used", Series.Style.LINE, Solution::satsUsed));
            risk.add(series(course, "risk", Series.Style.LINE, Solution::risk));
            heading.add(series(course, "heading", Series.Style.DOTS, Solution::headingDeg));
            roll.add(series(course, "roll", Series.Style.LINE, Solution::rollDeg));
            pitch.add(series(course, "pitch", Series.Style.LINE, Solution::pitchDeg));
        }
        return List.of(satellites, risk, heading, roll, pitch);
    }

    String suffix(Course course) {
        return courses.size() > 1 ? " in " + course.runName() : "";
    }

    private Plot plot(String title, String unit, Plot.Option... options) {
        List<Plot.Option> all = new ArrayList<>(List.of(options));
        all.add(Plot.Option.CLOCK);
        Plot plot = new Plot(title, "", unit, all.toArray(Plot.Option[]::new)).spanning(spanS.getMin(), spanS.getMax());
        for (int k = 0; k < stretches.size(); k++) {
            Stretch one = stretches.get(k);
            plot.shade(Integer.toString(k + 1), Clock.unixS(one.fromGpsNs()), Clock.unixS(one.toGpsNs()));
        }
        return plot;
    }

    private Series series(Course course, String what, Series.Style style, ToDoubleFunction<Solution> value) {
        return line(
                course,
                what,
                style,
                course.unixS(),
                course.track().stream().mapToDouble(value).toArray());
    }

    private Series errors(Course course, Score score, ToDoubleFunction<Score.Miss> error) {
        return line(
                course,
                "error",
                Series.Style.LINE,
                score.values(miss -> Clock.unixS(miss.gpsNs())),
                score.values(error));
    }

    private Series line(Course course, String what, Series.Style style, double[] timesS, double[] values) {
        return new Series(courses.size() > 1 ? course.runName() + ": " + what : what, style, timesS, values)
                .ownedBy(course.runName())
                .brokenAtGaps(timesS);
    }

    private static Series uses(Plot plot, SatelliteLog log, String name, double leastWeight, double belowWeight) {
        DoubleStream.Builder x = DoubleStream.builder();
        DoubleStream.Builder y = DoubleStream.builder();
        log.bySatellite().forEach((satellite, uses) -> {
            double row = plot.row(satellite);
            double[] timesS =
                    uses.stream().mapToDouble(use -> Clock.unixS(use.gpsNs())).toArray();
            double[] rows = uses.stream()
                    .mapToDouble(use -> use.weight() >= leastWeight && use.weight() < belowWeight ? row : Double.NaN)
                    .toArray();
            append(new Series("", Series.Style.BARS, timesS, rows).brokenAtGaps(timesS), x, y);
        });
        return new Series(
                name, Series.Style.BARS, x.build().toArray(), y.build().toArray());
    }

    /** Adds one row's bars to those of others, with a break between them. */
    private static void append(Series bars, DoubleStream.Builder x, DoubleStream.Builder y) {
        DoubleStream.of(bars.x()).forEach(x);
        DoubleStream.of(bars.y()).forEach(y);
        x.add(Double.NaN);
        y.add(Double.NaN);
    }
}
