package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.SsrCorrection;

/** How a correction's time lies to that of its arrival. */
public enum Timing {
    IN_TIME,
    /** Too early, unless the broker's clock is behind. */
    AHEAD,
    FUTURE;

    /** What describes its own moment cannot arrive much before it. Files of products may come early. */
    static final long STREAM_AHEAD_NS = 60 * NS_PER_S;

    /** A source that has nothing on time may be right, and the broker's clock behind. */
    private static final long CLOCK_BEHIND_NS = DAY_NS;

    private static final long PRODUCT_AHEAD_NS = 2 * DAY_NS;

    /** @param live whether the source has sent anything on time lately */
    static Timing of(Correction item, long nowGpsNs, boolean live) {
        long aheadNs = item.validFromGpsNs() - nowGpsNs;
        if (!isStreamed(item)) {
            return aheadNs > PRODUCT_AHEAD_NS ? FUTURE : IN_TIME;
        }
        if (aheadNs <= STREAM_AHEAD_NS) {
            return IN_TIME;
        }
        return live || aheadNs > CLOCK_BEHIND_NS ? FUTURE : AHEAD;
    }

    /** Whether a correction describes its own moment, so that its age tells whether its source is live. */
    public static boolean isStreamed(Correction item) {
        return item instanceof SsrCorrection || item instanceof BaseEpoch || item instanceof BaseCorrections;
    }
}
