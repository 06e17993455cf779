package io.fleetfix.analysis.report;

import static java.lang.Math.min;

import io.fleetfix.analysis.page.Series;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A part of a drive that went badly.
 *
 * @param at its worst epoch, or the last position before it; null if the drive has no position at all
 */
record Stretch(
        long fromGpsNs,
        long toGpsNs,
        double seconds,
        String what,
        @Nullable Solution at) {
    private static final String GAP = "No data";
    private static final int MOST = 5;
    private static final int MOST_WITHOUT_POSITION = 3;

    /** Bad epochs that are closer together than this make one stretch. */
    private static final double JOIN_S = 5;

    /** The worst first: the longest times without a position, then the highest peaks of the error or the level. */
    static List<Stretch> worst(Course course) {
        double[] timesS = course.unixS();
        List<Stretch> worst = new ArrayList<>(holes(course.track(), timesS).stream()
                .sorted(Comparator.comparingDouble(Stretch::seconds).reversed())
                .limit(MOST_WITHOUT_POSITION)
                .toList());
        double[] leftM = course.severityM().clone();
        double medianM =
                Quantile.of(Arrays.stream(leftM).filter(Double::isFinite).toArray(), 0.5);
        for (int peak = highest(leftM); peak >= 0 && worst.size() < MOST; peak = highest(leftM)) {
            if (!worst.isEmpty() && leftM[peak] <= 1.5 * medianM) {
                break;
            }
            // A stretch lasts while the value stays at least half-way from the drive's median to its peak.
            double edgeM = min(leftM[peak], (leftM[peak] + medianM) / 2);
            int first = edge(leftM, timesS, peak, -1, edgeM);
            int last = edge(leftM, timesS, peak, 1, edgeM);
            Solution at = course.track().get(peak);
            worst.add(of(course.track(), timesS, first, last, describe(course, leftM[peak], at), at));
            // Its flanks are no stretches of their own.
            double flankM = (edgeM + medianM) / 2;
            Arrays.fill(
                    leftM,
                    edge(leftM, timesS, first, -1, flankM),
                    edge(leftM, timesS, last, 1, flankM) + 1,
                    Double.NaN);
        }
        return worst;
    }

    /** Whether the vehicle sent nothing in it. */
    boolean isGap() {
        return what.equals(GAP);
    }

    boolean overlaps(long otherFromGpsNs, long otherToGpsNs) {
        return otherFromGpsNs <= toGpsNs && otherToGpsNs >= fromGpsNs;
    }

    /** Runs of epochs without a position, and gaps between epochs. */
    private static List<Stretch> holes(List<Solution> track, double[] timesS) {
        double longestStepS = Series.longestUsualStep(timesS);
        Solution known =
                track.stream().filter(Solution::hasPosition).findFirst().orElse(null);
        List<Stretch> holes = new ArrayList<>();
        int lostFrom = -1;
        for (int i = 0; i < track.size(); i++) {
            Solution now = track.get(i);
            if (i > 0 && timesS[i] - timesS[i - 1] > longestStepS) {
                holes.add(new Stretch(track.get(i - 1).gpsNs(), now.gpsNs(), timesS[i] - timesS[i - 1], GAP, known));
            }
            if (now.hasPosition()) {
                known = now;
                continue;
            }
            lostFrom = lostFrom < 0 ? i : lostFrom;
            if (i + 1 == track.size() || track.get(i + 1).hasPosition()) {
                holes.add(of(track, timesS, lostFrom, i, "No position", known));
                lostFrom = -1;
            }
        }
        return holes;
    }

    /** Each epoch stands for one interval, so a stretch of one epoch has a length too. */
    private static Stretch of(
            List<Solution> track, double[] timesS, int first, int last, String what, @Nullable Solution at) {
        double beforeS = first > 0 ? timesS[first] - timesS[first - 1] : Double.POSITIVE_INFINITY;
        double afterS = last + 1 < timesS.length ? timesS[last + 1] - timesS[last] : Double.POSITIVE_INFINITY;
        double stepS = last > first ? timesS[first + 1] - timesS[first] : min(beforeS, afterS);
        long fromGpsNs = track.get(first).gpsNs();
        long toGpsNs = track.get(last).gpsNs();
        return new Stretch(
                fromGpsNs,
                toGpsNs,
                GpsTime.seconds(toGpsNs - fromGpsNs) + (Double.isFinite(stepS) ? stepS : 0),
                what,
                at);
    }

    private static String describe(Course course, double peakM, Solution at) {
        if (course.score() == null) {
            return "Protection level up to " + Text.fixed(peakM, 2) + " m";
        }
        return "Error up to " + Text.fixed(peakM, 2) + " m, " + (peakM > at.hplM() ? "OVER" : "within")
                + " its protection level of " + Text.fixed(at.hplM(), 2) + " m";
    }

    /** The farthest epoch in one direction that a chain of values from {@code edgeM} up reaches. */
    private static int edge(double[] valuesM, double[] timesS, int from, int direction, double edgeM) {
        int edge = from;
        for (int i = from + direction; i >= 0 && i < valuesM.length; i += direction) {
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
