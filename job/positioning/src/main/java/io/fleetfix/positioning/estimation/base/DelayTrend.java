package io.fleetfix.positioning.estimation.base;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.GpsTime;

/**
 * One satellite's slant delay between a service's updates. Held for their 30 s, a low satellite's delay falls behind by
 * several centimetres and then steps, which an RTK receiver takes for its own motion. So a line is fitted through the
 * updates, by an alpha-beta filter.
 *
 * @param gpsNs the time of the last update
 * @param sentM that update's delay on L1
 * @param fittedM the line's at that time
 */
record DelayTrend(long gpsNs, double sentM, double fittedM, double rateMPerS, int updates) {
    /** The ionosphere's own waves take ten minutes or more, so this many updates lie on a line. */
    private static final int MEMORY = 5;

    /** When updates stop, the line is followed for no longer than this. */
    private static final double MAX_AHEAD_S = 60;

    static DelayTrend first(long gpsNs, double sentM) {
        return new DelayTrend(gpsNs, sentM, sentM, 0, 1);
    }

    /** The gains are those of a least-squares line through n points. */
    DelayTrend next(long atGpsNs, double nextM) {
        if (atGpsNs == gpsNs) {
            return this;
        }
        double sinceS = GpsTime.seconds(atGpsNs - gpsNs);
        double missM = nextM - fittedM - rateMPerS * sinceS;
        int n = min(MEMORY, updates + 1);
        double alpha = 2.0 * (2 * n - 1) / (n * (n + 1));
        double beta = 6.0 / (n * (n + 1));
        return new DelayTrend(atGpsNs, nextM, nextM - (1 - alpha) * missM, rateMPerS + beta * missM / sinceS, n);
    }

    /** What to add to the delay that was sent. */
    double changeM(long atGpsNs) {
        return fittedM - sentM + rateMPerS * min(MAX_AHEAD_S, max(0, GpsTime.seconds(atGpsNs - gpsNs)));
    }
}
