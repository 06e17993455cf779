package io.fleetfix.analysis.report;

import static java.lang.Math.toDegrees;

import io.fleetfix.analysis.page.Plot;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Solution;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One vehicle's plots, with a series for each run. */
final class VehiclePlots {
    private static final String TIME = "Seconds from the start";

    private final List<Course> courses;
    private final @Nullable Truth truth;
    private final long startGpsNs;

    VehiclePlots(List<Course> courses, @Nullable Truth truth) {
        this.courses = courses;
        this.truth = truth;
        startGpsNs = courses.stream()
                .mapToLong(course -> course.track().get(0).gpsNs())
                .min()
                .orElseThrow();
    }

    List<Plot> all() {
        Plot horizontal = new Plot("Horizontal error and protection level", TIME, "m", Plot.Option.LOG_Y);
        Plot vertical = new Plot("Vertical error and protection level", TIME, "m", Plot.Option.LOG_Y);
        Plot horizontalShare = new Plot("Distribution of the horizontal error", "m", "% of epochs");
        Plot verticalShare = new Plot("Distribution of the vertical error", "m", "% of epochs");
        Plot stanford = new Plot(
                "Stanford diagram: a dot below the line is a misleading level",
                "Horizontal error (m)",
                "Horizontal protection level (m)");
        Plot satellites = new Plot("Satellites", TIME, "");
        Plot risk = new Plot("Risk", TIME, "", Plot.Option.LOG_Y);
        Plot heading = new Plot("Heading, by the IMU", TIME, "degrees");
        Plot tilt = new Plot("Roll and pitch", TIME, "degrees");
        double reachM = 1;
        for (Course course : courses) {
            Score score = course.score();
            if (score != null) {
                double[] secondsS = score.values(miss -> GpsTime.seconds(miss.gpsNs() - startGpsNs));
                double[] errorsM = score.values(Score.Miss::horizontalM);
                horizontal.addBroken(name(course, "error"), Plot.Style.LINE, secondsS, secondsS, errorsM);
                vertical.addBroken(
                        name(course, "error"),
                        Plot.Style.LINE,
                        secondsS,
                        secondsS,
                        score.values(Score.Miss::verticalM));
                horizontalShare.addDistribution(course.run().name(), errorsM);
                verticalShare.addDistribution(course.run().name(), score.values(Score.Miss::verticalM));
                stanford.add(
                        course.run().name(), Plot.Style.DOTS, errorsM, score.values(miss -> miss.of(Solution::hplM)));
                reachM = Arrays.stream(errorsM).filter(Double::isFinite).reduce(reachM, Math::max);
            }
            overTime(horizontal, course, "level", Solution::hplM);
            overTime(vertical, course, "level", Solution::vplM);
            overTime(satellites, course, "used", Solution::satsUsed);
            overTime(risk, course, "risk", Solution::risk);
            heading.add(
                    name(course, "heading"),
                    Plot.Style.DOTS,
                    seconds(course),
                    course.track().stream().mapToDouble(Solution::headingDeg).toArray());
            overTime(tilt, course, "roll", Solution::rollDeg);
            overTime(tilt, course, "pitch", Solution::pitchDeg);
        }
        Course first = courses.get(0);
        satellites.addBroken(
                "seen",
                Plot.Style.GUIDE,
                seconds(first),
                seconds(first),
                first.track().stream().mapToDouble(Solution::satsSeen).toArray());
        stanford.add("level = error", Plot.Style.GUIDE, new double[] {0, reachM}, new double[] {0, reachM});
        horizontalShare.add("SAE J2945/1", Plot.Style.GUIDE, new double[] {0, 1.5, 1.5}, new double[] {68, 68, 0});
        verticalShare.add("SAE J2945/1", Plot.Style.GUIDE, new double[] {0, 3, 3}, new double[] {68, 68, 0});
        return List.of(
                map(), stanford, horizontal, vertical, horizontalShare, verticalShare, satellites, risk, heading, tilt);
    }

    Plot weights(Course course, List<Run.Use> uses) {
        List<String> names = uses.stream()
                .map(Run.Use::satellite)
                .distinct()
                .sorted(Comparator.reverseOrder())
                .toList();
        Plot plot = new Plot("Weights in " + course.run().name(), TIME, "").withRows(names);
        Map<String, DoublePredicate> bands = new LinkedHashMap<>();
        bands.put("half or more", weight -> weight >= 0.5);
        bands.put("outlier", weight -> weight < 0.05);
        bands.put("less than half", weight -> weight >= 0.05 && weight < 0.5);
        bands.forEach((name, test) -> {
            List<Run.Use> own =
                    uses.stream().filter(use -> test.test(use.weight())).toList();
            plot.add(
                    name,
                    Plot.Style.DOTS,
                    own.stream()
                            .mapToDouble(use -> GpsTime.seconds(use.gpsNs() - startGpsNs))
                            .toArray(),
                    own.stream()
                            .mapToDouble(use -> names.indexOf(use.satellite()) + 1)
                            .toArray());
        });
        return plot;
    }

    /** Offline there are no tiles, so the map is a grid of metres about the first position. */
    private Plot map() {
        Geodetic origin = courses.stream()
                .flatMap(course -> course.track().stream())
                .filter(Solution::hasPosition)
                .map(VehiclePlots::place)
                .findFirst()
                .orElse(new Geodetic(0, 0, 0));
        Plot plot = new Plot(
                "Track, from " + Text.fixed(toDegrees(origin.latRad()), 6) + ", "
                        + Text.fixed(toDegrees(origin.lonRad()), 6),
                "East (m)",
                "North (m)",
                Plot.Option.MAP);
        LocalFrame frame = LocalFrame.at(origin.ecefM());
        courses.forEach(course -> addTrack(
                plot,
                course.run().name(),
                Plot.Style.LINE,
                frame,
                seconds(course),
                course.track().stream().map(VehiclePlots::place)));
        if (truth != null) {
            addTrack(
                    plot,
                    "reference",
                    Plot.Style.GUIDE,
                    frame,
                    truth.places().keySet().stream()
                            .mapToDouble(gpsNs -> GpsTime.seconds(gpsNs - startGpsNs))
                            .toArray(),
                    truth.places().values().stream());
        }
        return plot;
    }

    private static void addTrack(
            Plot plot, String name, Plot.Style style, LocalFrame frame, double[] timesS, Stream<Geodetic> places) {
        List<Vector3> nedM =
                places.map(place -> frame.offsetNedM(place.ecefM())).toList();
        plot.addBroken(
                name,
                style,
                timesS,
                nedM.stream().mapToDouble(Vector3::y).toArray(),
                nedM.stream().mapToDouble(Vector3::x).toArray());
    }

    private void overTime(Plot plot, Course course, String what, ToDoubleFunction<Solution> value) {
        plot.addBroken(
                name(course, what),
                Plot.Style.LINE,
                seconds(course),
                seconds(course),
                course.track().stream().mapToDouble(value).toArray());
    }

    private double[] seconds(Course course) {
        return course.track().stream()
                .mapToDouble(one -> GpsTime.seconds(one.gpsNs() - startGpsNs))
                .toArray();
    }

    private String name(Course course, String what) {
        return courses.size() > 1 ? course.run().name() + ": " + what : what;
    }

    private static Geodetic place(Solution solution) {
        return Geodetic.ofDegrees(solution.latDeg(), solution.lonDeg(), solution.heightM());
    }
}
