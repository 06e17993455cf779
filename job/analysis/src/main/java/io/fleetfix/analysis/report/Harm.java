package io.fleetfix.analysis.report;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.analysis.page.Series;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Solution;
import java.util.List;

/**
 * How badly a drive served its user. Its epochs are the reference's, or without one those that were due from its first
 * to its last. So silence counts like any other time without a position.
 *
 * @param mean over all those epochs; one without a position counts 1
 * @param lost the epochs without a position, the silent ones among them
 * @param misleading epochs with an error over its protection level, or with a wrong fix
 * @param worstM the largest error, or without a reference the largest level
 */
record Harm(double mean, long epochs, long lost, long misleading, double worstM) {

    /** An error or a level of this size is as bad as no position. It is the default alert limit. */
    static final double USELESS_M = 10;

    private static final double MISLEADING = 10;
    private static final double MOST_FOR_AN_ERROR = 2;

    /** A wide level is no proof of an error. */
    private static final double MOST_FOR_A_LEVEL = 0.5;

    private static final double PARKED_S = 600;
    private static final double PARKED_M = 100;

    static Harm of(Course course, Alerts.Log alerts) {
        List<Alerts.Episode> critical =
                alerts.episodes().stream().filter(Alerts.Episode::critical).toList();
        Score score = course.score();
        double sum = 0;
        double worstM = 0;
        long positioned = 0;
        long misleading = 0;
        for (int i = 0; i < course.track().size(); i++) {
            double severityM = course.severityM()[i];
            if (!Double.isFinite(severityM)) {
                continue;
            }
            long gpsNs = course.track().get(i).gpsNs();
            Score.Miss miss = course.misses().get(gpsNs);
            boolean misled = miss != null && (miss.misleading() || miss.wrongFix());
            boolean alerted = critical.stream().anyMatch(one -> one.fromGpsNs() <= gpsNs && gpsNs < one.toGpsNs());
            double size = min(Math.pow(severityM / USELESS_M, 2), score == null ? MOST_FOR_A_LEVEL : MOST_FOR_AN_ERROR);
            sum += misled ? MISLEADING : max(size, alerted ? 1 : 0);
            worstM = max(worstM, severityM);
            misleading += misled ? 1 : 0;
            positioned++;
        }
        long epochs = score == null ? dueEpochs(course) : score.misses().size();
        long lost = score == null
                ? epochs - positioned
                : score.misses().stream().filter(miss -> !miss.solved()).count();
        return new Harm((sum + lost) / epochs, epochs, lost, misleading, worstM);
    }

    /** A long silence after which the vehicle is where it was is no part of its drive. */
    static boolean isParked(Solution before, Solution after) {
        return GpsTime.seconds(after.gpsNs() - before.gpsNs()) > PARKED_S
                && !(Course.place(after)
                                .ecefM()
                                .minus(Course.place(before).ecefM())
                                .norm()
                        > PARKED_M);
    }

    private static long dueEpochs(Course course) {
        double[] timesS = course.unixS();
        double stepS = Series.usualStep(timesS);
        long due = timesS.length;
        for (int i = 1; i < timesS.length && stepS > 0; i++) {
            if (!isParked(course.track().get(i - 1), course.track().get(i))) {
                due += max(0, Math.round((timesS[i] - timesS[i - 1]) / stepS) - 1);
            }
        }
        return due;
    }
}
