package io.fleetfix.positioning.gnss.correction;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Constellation;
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

    /** A new GPS upload is marked by a time slightly before that of the ephemeris it replaces (IS-GPS-200, 20.3.4.5). */
    private static final long UPLOAD_OFFSET_NS = 300 * NS_PER_S;

    /** The ephemeris that fits this time best. Galileo's F/NAV serves only where there is no I/NAV. */
    public @Nullable Ephemeris best(Satellite satellite, long gpsNs) {
        Ephemeris best = best(satellite, gpsNs, NavigationData::notFnav);
        return best != null ? best : best(satellite, gpsNs, any -> true);
    }

    /**
     * The ephemeris to model a range with: the {@link #best} one, unless a newer one says otherwise of the satellite's
     * health. An ephemeris that stays in use for hours cannot know of a fault that came after it.
     */
    public @Nullable Ephemeris current(Satellite satellite, long gpsNs) {
        Ephemeris best = best(satellite, gpsNs);
        if (best == null) {
            return null;
        }
        long sentByGpsNs = gpsNs + sentAheadNs(satellite);
        Ephemeris newest = newer(best, pooled.latest(Ephemeris.class, best.slot(), sentByGpsNs));
        if (satellite.constellation() == Constellation.GPS) {
            newest = newer(newest, pooled.latest(Ephemeris.class, best.slot(), newest.gpsNs() - 1));
        }
        for (Ephemeris candidate : own) {
            if (candidate.slot() == best.slot() && candidate.gpsNs() <= sentByGpsNs) {
                newest = newer(newest, candidate);
            }
        }
        return newest.healthy() == best.healthy() ? best : newest;
    }

    /** How long before its time an ephemeris is first sent. Files hold later ones too, which must not count yet. */
    private static long sentAheadNs(Satellite satellite) {
        return NS_PER_S
                * switch (satellite.constellation()) {
                    case GPS -> 7200;
                    case QZSS -> 3600;
                    case GLONASS -> 900;
                    default -> 0;
                };
    }

    /** The one that was sent later, or the second if both have one time. */
    private static Ephemeris newer(Ephemeris first, @Nullable Ephemeris second) {
        if (second == null) {
            return first;
        }
        long laterNs = second.gpsNs() - first.gpsNs();
        boolean upload = first.satellite().constellation() == Constellation.GPS && abs(laterNs) <= UPLOAD_OFFSET_NS;
        return (upload ? laterNs <= 0 : laterNs >= 0) ? second : first;
    }

    /** Whether the fleet has this very broadcast. A vehicle's own copy is then never chosen, and need not be kept. */
    public static boolean isPooled(CorrectionSource pooled, Ephemeris own) {
        return pooled.latest(Ephemeris.class, own.slot(), own.gpsNs(), shared -> isSameBroadcast(shared, own)) != null;
    }

    private static boolean isSameBroadcast(Ephemeris one, Ephemeris other) {
        boolean sameIssue = !(one instanceof KeplerEphemeris first && other instanceof KeplerEphemeris second)
                || (first.issueOfData() == second.issueOfData() && first.fnav() == second.fnav());
        return sameIssue && one.gpsNs() == other.gpsNs() && one.healthy() == other.healthy();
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
