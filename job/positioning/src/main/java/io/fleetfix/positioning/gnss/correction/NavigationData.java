package io.fleetfix.positioning.gnss.correction;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Chooses among the fleet's navigation data and what one vehicle decoded for itself, which comes first. */
public record NavigationData(
        CorrectionSource pooled,
        List<Ephemeris> own,
        @Nullable Klobuchar ownKlobuchar) {

    /** A new GPS upload is marked by a time slightly before that of the ephemeris it replaces (IS-GPS-200, 20.3.4.5). */
    private static final long UPLOAD_OFFSET_NS = 300 * NS_PER_S;

    /** An older one of the vehicle's own may have been replaced while the satellite was out of its sight. */
    private static final long OWN_RECENT_NS = 3900 * NS_PER_S;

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
        if (best == null || !mayDoubt(satellite)) {
            return best;
        }
        long sentByGpsNs = gpsNs + sentAheadNs(satellite);
        Ephemeris newest = best;
        if (!isRecent(best, gpsNs) || !own.contains(best)) {
            newest = newer(best, pooled.latest(Ephemeris.class, best.slot(), sentByGpsNs));
            if (satellite.constellation() == Constellation.GPS) {
                newest = newer(newest, pooled.latest(Ephemeris.class, best.slot(), newest.gpsNs() - 1));
            }
        }
        for (Ephemeris candidate : own) {
            if (candidate.slot() == best.slot() && candidate.gpsNs() <= sentByGpsNs) {
                newest = newer(newest, candidate);
            }
        }
        return newest.healthy() == best.healthy() ? best : newest;
    }

    private boolean mayDoubt(Satellite satellite) {
        boolean doubts = pooled.mayDoubt(satellite);
        for (Ephemeris candidate : own) {
            doubts |= !candidate.healthy() && candidate.slot() == satellite.index();
        }
        return doubts;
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

    public Klobuchar klobuchar(long gpsNs) {
        boolean ownValid = ownKlobuchar != null && gpsNs <= ownKlobuchar.validUntilGpsNs();
        Klobuchar decoded = ownValid ? ownKlobuchar : null;
        if (decoded != null && isRecent(decoded, gpsNs)) {
            return decoded;
        }
        Klobuchar shared = pooled.latest(Klobuchar.class, 0, gpsNs);
        return shared != null ? shared : decoded != null ? decoded : Klobuchar.TYPICAL;
    }

    /**
     * The ephemeris that a base modelled a range with, or null. Its errors cancel only if the rover uses the same, right
     * or wrong.
     *
     * @param inUse the rover's own choice, which it nearly always is
     */
    public @Nullable Ephemeris ofBase(String base, Ephemeris inUse, long gpsNs, long ephemerisGpsNs) {
        if (inUse.gpsNs() == ephemerisGpsNs && own.isEmpty() && pooled.name().equals(base)) {
            return inUse;
        }
        CorrectionSource known = pooled.trusting(base);
        return inUse.gpsNs() == ephemerisGpsNs
                        && known.latest(Ephemeris.class, inUse.slot(), ephemerisGpsNs, inUse::equals) != null
                ? inUse
                : new NavigationData(known, List.of(), null).withTime(inUse.satellite(), gpsNs, ephemerisGpsNs);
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
        Ephemeris best = null;
        for (Ephemeris candidate : own) {
            if (candidate.slot() == slot
                    && candidate.validFromGpsNs() <= gpsNs
                    && gpsNs <= candidate.validUntilGpsNs()
                    && test.test(candidate)) {
                best = better(best, candidate, gpsNs);
            }
        }
        if (best != null && isRecent(best, gpsNs)) {
            return best;
        }
        best = better(best, pooled.latest(Ephemeris.class, slot, gpsNs, test), gpsNs);
        return better(best, pooled.next(Ephemeris.class, slot, gpsNs, test), gpsNs);
    }

    private static boolean isRecent(Correction decoded, long gpsNs) {
        return gpsNs - decoded.gpsNs() <= OWN_RECENT_NS;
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
