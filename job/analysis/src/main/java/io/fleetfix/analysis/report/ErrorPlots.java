package io.fleetfix.analysis.report;

import static java.lang.Math.toDegrees;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Series;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The plots of a drive that are not over time: where its errors lie, and how they are distributed. */
final class ErrorPlots {
    /** The upper ends of the map's classes, and their colours, which go from light to dark. */
    private static final double[] CLASSES_M = {0.1, 0.5, 1.5, 5, 15, Double.POSITIVE_INFINITY};

    private static final List<String> COLOURS =
            List.of("#9bd9c4", "#4fb0c6", "#e3c230", "#ef7f1a", "#cc2a36", "#55106b");

    private ErrorPlots() {}

    /** Offline there are no tiles, so the map is a grid of metres about the first position. */
    static Plot map(Course course, List<Stretch> stretches, String suffix) {
        List<Solution> positioned =
                course.track().stream().filter(Solution::hasPosition).toList();
        if (positioned.isEmpty()) {
            return new Plot("", "", "");
        }
        Geodetic origin = Course.place(positioned.get(0));
        Plot plot = grid("Track and its horizontal " + course.severityName() + suffix, origin);
        LocalFrame frame = LocalFrame.at(origin.ecefM());
        if (course.reference() != null) {
            Truth truth = course.reference().truth();
            plot.add(line(
                            "reference",
                            Series.Style.GUIDE,
                            frame,
                            List.copyOf(truth.places().values()))
                    .brokenAtGaps(truth.places().keySet().stream()
                            .mapToDouble(Clock::unixS)
                            .toArray()));
        }
        Series route = line(
                "route",
                Series.Style.ROUTE,
                frame,
                course.track().stream().map(Course::place).toList());
        plot.add(route.brokenAtGaps(course.unixS()));
        for (int k = 0; k < CLASSES_M.length; k++) {
            plot.add(dots(route, course.severityM(), k));
        }
        pin(plot, frame, "Start", positioned.get(0));
        pin(plot, frame, "End", positioned.get(positioned.size() - 1));
        for (int k = 0; k < stretches.size(); k++) {
            Solution at = stretches.get(k).at();
            if (at != null) {
                pin(plot, frame, Integer.toString(k + 1), at);
            }
        }
        return plot;
    }

    /** The track by its use of carrier phase. Empty if it has none. */
    static Plot fixes(Course course, String suffix) {
        List<Solution> positioned =
                course.track().stream().filter(Solution::hasPosition).toList();
        if (positioned.stream().allMatch(one -> one.carrier() == Carrier.NONE)) {
            return new Plot("", "", "");
        }
        Geodetic origin = Course.place(positioned.get(0));
        Plot plot = grid("Track, fixed and float" + suffix, origin);
        for (Carrier carrier : Carrier.values()) {
            List<Geodetic> places = positioned.stream()
                    .filter(one -> one.carrier() == carrier)
                    .map(Course::place)
                    .toList();
            plot.add(line(
                            carrier == Carrier.NONE ? "code" : Text.word(carrier),
                            Series.Style.DOTS,
                            LocalFrame.at(origin.ecefM()),
                            places)
                    .coloured(
                            switch (carrier) {
                                case FIXED -> "#00614a";
                                case FLOAT -> "#e3a008";
                                case NONE -> "#cc2a36";
                            }));
        }
        return plot;
    }

    static Plot grid(String title, Geodetic origin) {
        return new Plot(
                title,
                "East (m) from " + Text.fixed(toDegrees(origin.latRad()), 6) + ", "
                        + Text.fixed(toDegrees(origin.lonRad()), 6),
                "North (m)",
                Plot.Option.MAP);
    }

    /** Empty without a reference. */
    static List<Plot> distributions(List<Course> courses) {
        Plot horizontal = new Plot("Distribution of the horizontal error", "m", "% of epochs", Plot.Option.LOG_X);
        Plot vertical = new Plot("Distribution of the vertical error", "m", "% of epochs", Plot.Option.LOG_X);
        List<Series> dots = new ArrayList<>();
        for (Course course : courses) {
            Score score = course.score();
            if (score != null) {
                double[] errorsM = score.values(Score.Miss::horizontalM);
                horizontal.add(Series.distribution(course.runName(), errorsM));
                vertical.add(Series.distribution(course.runName(), score.values(Score.Miss::verticalM)));
                dots.add(new Series(
                        course.runName(), Series.Style.DOTS, errorsM, score.values(m -> m.of(Solution::hplM))));
            }
        }

        horizontal.add("SAE J2945/1", Series.Style.GUIDE, new double[] {0.1, 1.5, 1.5}, new double[] {68, 68, 0});
        vertical.add("SAE J2945/1", Series.Style.GUIDE, new double[] {0.1, 3, 3}, new double[] {68, 68, 0});
        return List.of(stanford("Horizontal", "error", dots), horizontal, vertical);
    }

    /** Protection levels over the errors, or over what stands in for those. */
    static Plot stanford(String direction, String quantity, List<Series> dots) {
        Plot plot = new Plot(
                "Stanford diagram: a dot below the line is a misleading level",
                direction + " " + quantity + " (m)",
                direction + " protection level (m)",
                Plot.Option.LOG_X,
                Plot.Option.LOG_Y);
        dots.forEach(plot::add);
        double[] endsM = {
            0.01,
            dots.stream()
                    .flatMapToDouble(one -> Arrays.stream(one.x()))
                    .filter(Double::isFinite)
                    .reduce(1, Math::max)
        };
        return plot.add("level = " + quantity, Series.Style.GUIDE, endsM, endsM);
    }

    private static Series dots(Series route, double[] severityM, int k) {
        double leastM = k == 0 ? -1 : CLASSES_M[k - 1];
        int[] points = IntStream.range(0, severityM.length)
                .filter(i -> severityM[i] > leastM && severityM[i] <= CLASSES_M[k])
                .toArray();
        boolean last = k == CLASSES_M.length - 1;
        return new Series(
                        (last ? "over " + leastM : "to " + CLASSES_M[k]).replace(".0", "") + " m",
                        Series.Style.DOTS,
                        Arrays.stream(points).mapToDouble(i -> route.x()[i]).toArray(),
                        Arrays.stream(points).mapToDouble(i -> route.y()[i]).toArray())
                .coloured(COLOURS.get(k));
    }

    static Series line(String name, Series.Style style, LocalFrame frame, List<Geodetic> places) {
        List<Vector3> nedM =
                places.stream().map(place -> frame.offsetNedM(place.ecefM())).toList();
        return new Series(
                name,
                style,
                nedM.stream().mapToDouble(Vector3::y).toArray(),
                nedM.stream().mapToDouble(Vector3::x).toArray());
    }

    private static void pin(Plot plot, LocalFrame frame, String label, Solution at) {
        Vector3 nedM = frame.offsetNedM(Course.place(at).ecefM());
        plot.pin(label, nedM.y(), nedM.x());
    }
}
