package io.fleetfix.positioning.estimation.ranging;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.correction.CorrectionView;
import java.util.Iterator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The base station that serves an epoch best. Each is scored by its distance, with handicaps, and the lowest wins.
 *
 * @param provider null if none in range corrects enough satellites
 * @param outOfRange the nearest base, if it is out of range
 */
record BaseChoice(@Nullable BaseProvider provider, CorrectionView.@Nullable Base outOfRange) {

    /** A change of base costs the carrier's ambiguities, so the last one stays until another is this much nearer. */
    private static final double STAY_RATIO = 1.2;

    private static final double STAY_M = 1000;

    /** A base at 30 s is no older than this. Beyond it, a base has stopped, and one further off soon serves better. */
    private static final double TIMELY_S = 40;

    private static final double LATE_M_PER_S = 2000;

    /** Further than any base. */
    private static final double LAST_RESORT_M = 1e8;

    /**
     * Looks no further than a better base could be.
     *
     * @param previous the source that the vehicle's last epoch used
     * @param providers gives null for a base that corrects too few of the satellites in view
     */
    static BaseChoice of(
            Iterator<CorrectionView.Base> nearestFirst,
            double rangeM,
            String previous,
            Function<CorrectionView.Base, @Nullable BaseProvider> providers) {
        BaseProvider best = null;
        double bestM = Double.POSITIVE_INFINITY;
        for (boolean nearest = true; nearestFirst.hasNext(); nearest = false) {
            CorrectionView.Base base = nearestFirst.next();
            double stayingM = (base.distanceM() - STAY_M) / STAY_RATIO;
            if (base.distanceM() > rangeM || stayingM >= bestM) {
                return new BaseChoice(best, nearest ? base : null);
            }
            boolean stays = base.source().name().equals(previous);
            BaseProvider provider = stays || base.distanceM() < bestM ? providers.apply(base) : null;
            if (provider != null) {
                double scoreM = (stays ? stayingM : base.distanceM())
                        + LATE_M_PER_S * max(0, provider.ageS() - TIMELY_S)
                        + (provider.isLastResort() ? LAST_RESORT_M : 0);
                best = scoreM < bestM ? provider : best;
                bestM = min(bestM, scoreM);
            }
        }
        return new BaseChoice(best, null);
    }
}
