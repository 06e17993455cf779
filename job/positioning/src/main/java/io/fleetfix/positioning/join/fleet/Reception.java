package io.fleetfix.positioning.join.fleet;

import static java.lang.Math.max;

import io.fleetfix.positioning.join.timeline.StrengthReport;

/**
 * One vehicle's signal strength, against its own past and against its peers.
 *
 * @param last its last report
 * @param weakReports how many of its reports have told of interference since it was last at its usual strength
 * @param weakenedAtRest whether it has stood still since before it lost strength, and so has not driven under a roof
 * @param comparisons a bit for each of the last squares that it shared with others, set where it was the weaker
 * @param weakerDb by how much, on average
 * @param warnedGpsNs when the warning about its antenna was raised; 0 if that is not up
 */
public record Reception(
        StrengthReport last,
        double usualDbHz,
        double usualSatellites,
        int weakReports,
        boolean weakenedAtRest,
        int comparisons,
        double weakerDb,
        long warnedGpsNs) {

    /** More than receivers, antennas and the sky differ by. */
    static final double WEAK_DB = 7;

    /** The share of a difference that the usual strength takes up with each report. It is that of an open sky. */
    private static final double RISE = 0.1;

    private static final double FALL = 0.01;

    /** A loss that lasts for hours is the new normal. */
    private static final double FALL_WHILE_WEAK = 0.0005;

    private static final int LEAST_SATELLITES = 6;
    private static final double WEAKER_DB_GAIN = 0.2;

    static Reception of(StrengthReport first) {
        return new Reception(first, first.cn0DbHz(), first.satellites(), 0, false, 0, WEAK_DB, 0);
    }

    double lossDb() {
        return usualDbHz - last.cn0DbHz();
    }

    boolean isWeakened() {
        return lossDb() >= WEAK_DB;
    }

    /** Of the last 32. */
    int weakerSquares() {
        return Integer.bitCount(comparisons);
    }

    /** @param soundPlace whether signals are usually stronger in the report's square */
    Reception after(StrengthReport report, boolean soundPlace) {
        double riseDb = report.cn0DbHz() - usualDbHz;
        boolean weakened = -riseDb >= WEAK_DB;
        boolean atRest = weakened && !report.moving() && (isWeakened() ? weakenedAtRest : !last.moving());
        // A roof takes satellites away, and interference weakens those that stay.
        boolean blocked = report.satellites() < max(LEAST_SATELLITES, usualSatellites / 2);
        boolean telling = !blocked && (atRest || (report.moving() && soundPlace));
        double gain = weakened ? FALL_WHILE_WEAK : riseDb > 0 ? RISE : FALL;
        return new Reception(
                report,
                usualDbHz + gain * riseDb,
                usualSatellites + gain * (report.satellites() - usualSatellites),
                weakened ? weakReports + (telling ? 1 : 0) : 0,
                atRest,
                comparisons,
                weakerDb,
                warnedGpsNs);
    }

    Reception comparedWith(double peersDbHz) {
        double belowDb = peersDbHz - last.cn0DbHz();
        boolean weaker = belowDb >= WEAK_DB;
        return new Reception(
                last,
                usualDbHz,
                usualSatellites,
                weakReports,
                weakenedAtRest,
                comparisons << 1 | (weaker ? 1 : 0),
                weaker ? weakerDb + WEAKER_DB_GAIN * (belowDb - weakerDb) : weakerDb,
                warnedGpsNs);
    }

    /** With its warning raised at this time, or cleared by 0. Its antenna has changed, and so has what is usual for it. */
    Reception warned(long gpsNs) {
        return new Reception(last, last.cn0DbHz(), usualSatellites, 0, false, comparisons, weakerDb, gpsNs);
    }
}
