package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import java.util.Arrays;

/** How two ephemerides of one satellite, or two sets of Klobuchar coefficients, bear on each other. */
enum Agreement {
    /** Both can be true, and neither confirms the other. */
    UNRELATED,
    /** One broadcast, but for the rounding of formats. */
    SAME,
    /** Only one can hold now, but a satellite can change this way: its health, a manoeuvre, a step of its clock. */
    CHANGED,
    /** They claim to be one broadcast and differ, so a sender is wrong. */
    CONTRADICTED;

    /** Real files hold copies of one broadcast that are 5 cm apart. */
    private static final double SAME_M = 0.15;

    /** Encoders leave a group delay out, or put one in place of another. */
    private static final double SAME_GROUP_DELAY_M = 5;

    /** Successive broadcasts differ by a few metres of range at most. */
    private static final double NEXT_M = 15;

    /** The most of an error across the orbit's radius that a receiver on the ground sees in its range. */
    private static final double ACROSS_SHARE = 0.25;

    private static final long PROBE_NS = 600 * NS_PER_S;
    private static final long HOUR_NS = 3600 * NS_PER_S;

    /** Klobuchar coefficients are dated by when they were received. The same set counts as new after this time. */
    private static final long SAME_COEFFICIENTS_NS = 6 * HOUR_NS;

    boolean isConflict() {
        return this == CHANGED || this == CONTRADICTED;
    }

    /** Whether corrections of this kind can be compared. */
    static boolean covers(Correction item) {
        return item instanceof Ephemeris || item instanceof Klobuchar;
    }

    /** A sender's later broadcast replaces its earlier one, so those of one sender are compared only if they share a time. */
    static Agreement of(Correction one, Correction other, boolean oneSender) {
        if (one instanceof Klobuchar first && other instanceof Klobuchar second) {
            return ofCoefficients(first, second, oneSender);
        }
        Ephemeris first = (Ephemeris) one;
        Ephemeris second = (Ephemeris) other;
        if (first.gpsNs() == second.gpsNs() && isSameMessage(first, second)) {
            return first.equals(second) ? SAME : ofOneBroadcast(first, second);
        }
        if (oneSender) {
            return UNRELATED;
        }
        return first.gpsNs() < second.gpsNs() ? ofSuccessive(first, second) : ofSuccessive(second, first);
    }

    private static Agreement ofOneBroadcast(Ephemeris first, Ephemeris second) {
        double gapM = max(gapM(first, second, first.gpsNs()), gapM(first, second, first.gpsNs() + PROBE_NS));
        int band = Signals.firstBand(first.satellite().constellation());
        if (gapM > SAME_M
                || abs(first.groupDelayM(band) - second.groupDelayM(band)) > SAME_GROUP_DELAY_M
                || first.frequencyHz(band) != second.frequencyHz(band)) {
            return CONTRADICTED;
        }
        return first.healthy() == second.healthy() ? SAME : CHANGED;
    }

    /** They are compared at a time that both were fitted to, if there is one. */
    private static Agreement ofSuccessive(Ephemeris earlier, Ephemeris later) {
        long apartNs = later.gpsNs() - earlier.gpsNs();
        boolean forwards = earlier instanceof KeplerEphemeris kepler && kepler.fitsForwards();
        if (apartNs > (forwards ? HOUR_NS : earlier.validUntilGpsNs() - earlier.gpsNs())) {
            return UNRELATED;
        }
        boolean follows = earlier.healthy() == later.healthy()
                && (!later.healthy() || gapM(earlier, later, later.gpsNs() - (forwards ? 0 : apartNs / 2)) <= NEXT_M);
        return follows ? UNRELATED : CHANGED;
    }

    /** BeiDou's issue is an age, which receivers report in different ways. */
    private static boolean isSameMessage(Ephemeris one, Ephemeris other) {
        return !(one instanceof KeplerEphemeris first && other instanceof KeplerEphemeris second)
                || (first.fnav() == second.fnav()
                        && (first.issueOfData() == second.issueOfData()
                                || first.satellite().constellation() == Constellation.BEIDOU));
    }

    /** The most that a range on the ground can differ by. */
    private static double gapM(Ephemeris one, Ephemeris other, long gpsNs) {
        Ephemeris.Sample first = one.at(gpsNs);
        Ephemeris.Sample second = other.at(gpsNs);
        Vector3 up = first.positionEcefM().unit();
        Vector3 apartM = second.positionEcefM().minus(first.positionEcefM());
        double radialM = apartM.dot(up);
        return abs(radialM - (second.clockM() - first.clockM()))
                + ACROSS_SHARE * apartM.minus(up.times(radialM)).norm();
    }

    private static Agreement ofCoefficients(Klobuchar first, Klobuchar second, boolean oneSender) {
        if (Arrays.equals(first.alpha(), second.alpha()) && Arrays.equals(first.beta(), second.beta())) {
            return abs(first.gpsNs() - second.gpsNs()) < SAME_COEFFICIENTS_NS ? SAME : UNRELATED;
        }
        return !oneSender && first.peakGapM(second) > NEXT_M ? CHANGED : UNRELATED;
    }
}
