package io.fleetfix.positioning.gnss.correction;

import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Chooses among the fleet's navigation data and what one vehicle decoded for itself. */
public record NavigationData(
        CorrectionSource pooled,
        List<Ephemeris> own,
        @Nullable Klobuchar ownKlobuchar) {

    /** The ephemeris that fits this time best. Galileo's F/NAV serves only where there is no I/NAV. */
    public @Nullable Ephemeris best(Satellite satellite, long gpsNs) {
        Ephemeris best = best(satellite, gpsNs, NavigationData::notFnav);
        return best != null ? best : best(satellite, gpsNs, any -> true);
    }

    public Klobuchar klobuchar(long gpsNs) {
        Klobuchar shared = pooled.latest(Klobuchar.class, 0, gpsNs);
        if (shared != null) {
            return shared;
        }
        return ownKlobuchar != null && gpsNs <= ownKlobuchar.validUntilGpsNs() ? ownKlobuchar : Klobuchar.TYPICAL;
    }

    public @Nullable Ephemeris withIssue(Satellite satellite, long gpsNs, int issueOfData) {
        return best(satellite, gpsNs, ephemeris -> ephemeris.hasIssue(issueOfData));
    }

    public @Nullable Ephemeris withTime(Satellite satellite, long gpsNs, long ephemerisGpsNs) {
        Predicate<Ephemeris> sameTime = ephemeris -> ephemeris.gpsNs() == ephemerisGpsNs;
        Ephemeris found = best(satellite, gpsNs, sameTime.and(NavigationData::notFnav));
        return found != null ? found : best(satellite, gpsNs, sameTime);
    }

    private @Nullable Ephemeris best(Satellite satellite, long gpsNs, Predicate<Ephemeris> test) {
        int slot = satellite.index();
        Ephemeris best = better(
                pooled.latest(Ephemeris.class, slot, gpsNs, test),
                pooled.next(Ephemeris.class, slot, gpsNs, test),
                gpsNs);
        for (Ephemeris candidate : own) {
            if (candidate.slot() == slot
                    && candidate.validFromGpsNs() <= gpsNs
                    && gpsNs <= candidate.validUntilGpsNs()
                    && test.test(candidate)) {
                best = better(best, candidate, gpsNs);
            }
        }
        return best;
    }

    private static @Nullable Ephemeris better(@Nullable Ephemeris first, @Nullable Ephemeris second, long gpsNs) {
        if (first == null || second == null) {
            return first == null ? second : first;
        }
        return misfitNs(second, gpsNs) < misfitNs(first, gpsNs) ? second : first;
    }

    private static boolean notFnav(Ephemeris ephemeris) {
        return !(ephemeris instanceof KeplerEphemeris kepler && kepler.fnav());
    }

    private static long misfitNs(Ephemeris ephemeris, long gpsNs) {
        long ageNs = gpsNs - ephemeris.gpsNs();
        boolean forwards = ephemeris instanceof KeplerEphemeris kepler && kepler.fitsForwards();
        return ageNs < 0 && forwards ? -8 * ageNs : abs(ageNs);
    }
}
