package io.fleetfix.positioning.gnss.correction;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.CorrectionView.Base;
import java.util.Iterator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The base station that serves an epoch best. Each is scored by its distance, with handicaps, and the lowest wins.
 *
 * @param base null if none in range is usable
 * @param outOfRange the nearest base, if it is out of range
 */
public record BaseChoice(@Nullable Base base, @Nullable Base outOfRange) {

    /** A change of base costs the carrier's ambiguities, so the last one stays until another is this much nearer. */
    private static final double STAY_RATIO = 1.2;

    private static final double STAY_M = 1000;

    /** A base at 30 s is no older than this. Beyond it, a base has stopped, and one further off soon serves better. */
    private static final double TIMELY_S = 40;

    private static final double LATE_M_PER_S = 2000;
    private static final double OLD_S = 120;

    /** Further than any base. */
    private static final double LAST_RESORT_M = 1e8;

    /**
     * Looks no further than a better base could be.
     *
     * @param lastSource the source that the vehicle's last epoch used
     * @param usable whether a base corrects enough of the satellites in view
     */
    public static BaseChoice of(
            Iterator<Base> nearestFirst, long gpsNs, double rangeM, String lastSource, Predicate<Base> usable) {
        Base best = null;
        double bestM = Double.POSITIVE_INFINITY;
        for (boolean nearest = true; nearestFirst.hasNext(); nearest = false) {
            Base base = nearestFirst.next();
            double stayingM = (base.distanceM() - STAY_M) / STAY_RATIO;
            if (base.distanceM() > rangeM || stayingM >= bestM) {
                return new BaseChoice(best, nearest ? base : null);
            }
            boolean stays = base.source().name().equals(lastSource);
            double scoreM = (stays ? stayingM : base.distanceM())
                    + LATE_M_PER_S * max(0, ageS(base, gpsNs) - TIMELY_S)
                    + (isLastResort(base, gpsNs) ? LAST_RESORT_M : 0);
            if (scoreM < bestM && usable.test(base)) {
                best = base;
                bestM = scoreM;
                if (stays && scoreM == stayingM) {
                    break;
                }
            }
        }
        return new BaseChoice(best, null);
    }

    /** An old base ranks below SSR, and so does one whose stated position is wrong. */
    public static boolean isLastResort(Base base, long gpsNs) {
        return ageS(base, gpsNs) > OLD_S || base.lines().isMisplaced();
    }

    private static double ageS(Base base, long gpsNs) {
        return GpsTime.seconds(gpsNs - base.lines().gpsNs());
    }
}
