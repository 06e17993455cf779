package io.fleetfix.analysis.report;

import static java.lang.Math.hypot;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.analysis.page.Series;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.estimation.code.weighting.Specification;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** Finds where a drive went badly. */
final class WorstStretches {

    private static final int MOST = 5;
    private static final int MOST_WITHOUT_POSITION = 3;

    /** Bad epochs that are closer together than this make one stretch. */
    private static final double JOIN_S = 5;

    /** No peak that is lower than this is worth a look. */
    private static final double NEGLIGIBLE_M = 0.1;

    /** In place of the value of an epoch that is in a stretch already. No other stretch reaches across it. */
    private static final double TAKEN = Double.NEGATIVE_INFINITY;

    private final Course course;
    private final List<Solution> track;
    private final double[] timesS;
    private final double stepS;
    private final List<Stretch> found = new ArrayList<>();

    private WorstStretches(Course course) {
        this.course = course;
        track = course.track();
        timesS = course.unixS();
        stepS = Series.usualStep(timesS);
    }

    /** What misled comes first, then the longest times without a position, then the highest peaks. */
    static List<Stretch> of(Course course) {
        WorstStretches search = new WorstStretches(course);
        search.misleading();
        search.holes().stream()
                .sorted(Comparator.comparingDouble(Stretch::seconds).reversed())
                .limit(MOST_WITHOUT_POSITION)
                .forEach(search.found::add);
        search.peaks(course.severityM(), false, NEGLIGIBLE_M, MOST);
        search.peaks(
                course.ofErrors(Score.Miss::verticalM),
                true,
                Specification.SAE_J2945.verticalM(),
                search.found.size() + 1);
        return search.found;
    }

    private void misleading() {
        double[] excessM = course.ofErrors(miss -> miss.misleading() || miss.wrongFix()
                ? max(
                        miss.wrongFix() ? hypot(miss.horizontalM(), miss.verticalM()) : 0,
                        max(overHorizontalM(miss), overVerticalM(miss)))
                : Double.NaN);
        for (int peak = highest(excessM); peak >= 0 && found.size() < MOST; peak = highest(excessM)) {
            int first = edge(excessM, peak, -1, 0);
            int last = edge(excessM, peak, 1, 0);
            Solution at = track.get(peak);
            Score.Miss miss = requireNonNull(course.misses().get(at.gpsNs()));
            boolean vertical = miss.misleading()
                    ? overVerticalM(miss) > overHorizontalM(miss)
                    : miss.verticalM() > miss.horizontalM();
            String what = (miss.wrongFix() ? "Wrong fix. " : "") + describe(at, vertical);
            found.add(stretch(Stretch.Kind.MISLEADING, first, last, what, at, part(at, vertical)));
            Arrays.fill(excessM, first, last + 1, TAKEN);
        }
    }

    private void peaks(double[] valuesM, boolean vertical, double leastM, int mostInAll) {
        double medianM =
                Quantile.of(Arrays.stream(valuesM).filter(Double::isFinite).toArray(), 0.5);
        double[] leftM = valuesM.clone();
        for (int i = 0; i < leftM.length; i++) {
            long gpsNs = track.get(i).gpsNs();
            Score.Miss miss = course.misses().get(gpsNs);
            if ((miss != null && miss.misleading())
                    || found.stream().anyMatch(one -> !one.isHole() && one.overlaps(gpsNs, gpsNs))) {
                leftM[i] = TAKEN;
            }
        }
        for (int peak = highest(leftM); peak >= 0 && found.size() < mostInAll; peak = highest(leftM)) {
            if (leftM[peak] < leastM || (!found.isEmpty() && leftM[peak] <= 1.5 * medianM)) {
                break;
            }
            // A stretch lasts while the value stays at least half-way from the drive's median to its peak.
            double edgeM = min(leftM[peak], (leftM[peak] + medianM) / 2);
            int first = edge(leftM, peak, -1, edgeM);
            int last = edge(leftM, peak, 1, edgeM);
            Solution at = track.get(peak);
            found.add(stretch(Stretch.Kind.PEAK, first, last, describe(at, vertical), at, part(at, vertical)));
            // Its flanks are no stretches of their own.
            double flankM = (edgeM + medianM) / 2;
            Arrays.fill(leftM, edge(leftM, first, -1, flankM), edge(leftM, last, 1, flankM) + 1, TAKEN);
        }
    }

    /** Runs of epochs without a position, gaps between epochs, and the reference's ends that the track lacks. */
    private List<Stretch> holes() {
        double longestStepS = Series.longestUsualStep(timesS);
        Solution known =
                track.stream().filter(Solution::hasPosition).findFirst().orElse(null);
        NavigableMap<Long, Geodetic> due =
                course.reference() == null ? null : course.reference().truth().places();
        long beforeGpsNs = due == null ? track.get(0).gpsNs() : due.firstKey();
        List<Stretch> holes = new ArrayList<>();
        int lostFrom = -1;
        for (int i = 0; i < track.size(); i++) {
            Solution now = track.get(i);
            if (GpsTime.seconds(now.gpsNs() - beforeGpsNs) > longestStepS
                    && !(i > 0 && Harm.isParked(track.get(i - 1), now))) {
                holes.add(gap(beforeGpsNs, now.gpsNs(), known));
            }
            beforeGpsNs = now.gpsNs();
            if (now.hasPosition()) {
                known = now;
                continue;
            }
            lostFrom = lostFrom < 0 ? i : lostFrom;
            if (i + 1 == track.size() || track.get(i + 1).hasPosition()) {
                holes.add(stretch(Stretch.Kind.NO_POSITION, lostFrom, i, "No position", known, null));
                lostFrom = -1;
            }
        }
        if (due != null && GpsTime.seconds(due.lastKey() - beforeGpsNs) > longestStepS) {
            holes.add(gap(beforeGpsNs, due.lastKey(), known));
        }
        return holes;
    }

    private static Stretch gap(long fromGpsNs, long toGpsNs, @Nullable Solution known) {
        return new Stretch(
                Stretch.Kind.NO_DATA, fromGpsNs, toGpsNs, GpsTime.seconds(toGpsNs - fromGpsNs), "No data", known, null);
    }

    /** Each epoch stands for one interval, so a stretch of one epoch has a length too. */
    private Stretch stretch(
            Stretch.Kind kind, int first, int last, String what, @Nullable Solution at, @Nullable Vector3 errorNedM) {
        long fromGpsNs = track.get(first).gpsNs();
        long toGpsNs = track.get(last).gpsNs();
        return new Stretch(kind, fromGpsNs, toGpsNs, GpsTime.seconds(toGpsNs - fromGpsNs) + stepS, what, at, errorNedM);
    }

    private @Nullable Vector3 part(Solution at, boolean vertical) {
        Vector3 nedM = course.errorNedM(at);
        return nedM == null ? null : vertical ? new Vector3(0, 0, nedM.z()) : new Vector3(nedM.x(), nedM.y(), 0);
    }

    private String describe(Solution at, boolean vertical) {
        Vector3 errorNedM = part(at, vertical);
        double levelM = vertical ? at.vplM() : at.hplM();
        if (errorNedM == null) {
            return "Protection level up to " + Text.fixed(levelM, 2) + " m";
        }
        return (vertical ? "Height error of " : "Error of ") + Text.fixed(errorNedM.norm(), 2) + " m, "
                + (errorNedM.norm() > levelM ? "OVER" : "within") + " its protection level of " + Text.fixed(levelM, 2)
                + " m";
    }

    private static double overHorizontalM(Score.Miss miss) {
        return miss.horizontalM() - miss.of(Solution::hplM);
    }

    private static double overVerticalM(Score.Miss miss) {
        return miss.verticalM() - miss.of(Solution::vplM);
    }

    /** The farthest epoch in one direction that a chain of values from {@code edgeM} up reaches. */
    private int edge(double[] valuesM, int from, int direction, double edgeM) {
        int edge = from;
        for (int i = from + direction; i >= 0 && i < valuesM.length && valuesM[i] != TAKEN; i += direction) {
            if (Math.abs(timesS[i] - timesS[edge]) > JOIN_S && Math.abs(i - edge) > 1) {
                break;
            }
            edge = valuesM[i] >= edgeM ? i : edge;
        }
        return edge;
    }

    private static int highest(double[] values) {
        int highest = -1;
        for (int i = 0; i < values.length; i++) {
            if (Double.isFinite(values[i]) && (highest < 0 || values[i] > values[highest])) {
                highest = i;
            }
        }
        return highest;
    }
}
