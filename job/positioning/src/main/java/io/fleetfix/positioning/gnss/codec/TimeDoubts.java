package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.max;
import static java.lang.Math.min;

/**
 * Tells a constellation whose RTCM time is wrong from lost frames, and from constellations that are sent in turn. With
 * those, time only goes forward. A wrong time makes it go back, or else shows at every epoch. Sets of constellations
 * are bit masks.
 *
 * @param latestGpsNs the latest time among the messages that were last sent together
 * @param sound those whose time has agreed with another's, or has fitted between the others'
 * @param suspects those that have been left out, and not used since
 * @param strikes how often suspects have been left out
 */
public record TimeDoubts(long latestGpsNs, int sound, int suspects, int strikes) {
    static final TimeDoubts NONE = new TimeDoubts(0, 0, 0, 0);

    /** A radio that loses a third of its frames does not hit one constellation so often in a row. */
    private static final int PROOF_STRIKES = 10;

    /** Beyond this, BeiDou's 14 s or the leap seconds are a likelier cause of a step than a constellation's turn. */
    private static final long MAX_TURN_NS = 10 * NS_PER_S;

    /**
     * After messages that were sent together.
     *
     * @param timesGpsNs their different times, in the order in which they came
     * @param lastGpsNs of the last complete epoch
     * @param afterStray whether the suspects came alone just before
     */
    TimeDoubts seeing(int systems, long[] timesGpsNs, long lastGpsNs, boolean afterStray) {
        boolean forward = true;
        long beforeGpsNs = latestGpsNs;
        long latest = 0;
        for (long gpsNs : timesGpsNs) {
            forward &= gpsNs > beforeGpsNs;
            beforeGpsNs = gpsNs;
            latest = max(latest, gpsNs);
        }
        boolean fitted = forward && afterStray && (systems & suspects) == 0 && latestGpsNs > lastGpsNs && !isProven();
        return new TimeDoubts(latest, fitted ? sound | suspects : sound, suspects, forward ? strikes : PROOF_STRIKES);
    }

    /** Whether these, coming alone so long after the last epoch, are an epoch of their own. */
    boolean takesTurn(int systems, long stepNs) {
        return (systems & ~sound) == 0 && stepNs > 0 && stepNs < MAX_TURN_NS;
    }

    TimeDoubts after(int used, int leftOut) {
        int stillSuspects = (suspects & ~used) | leftOut;
        // Each constellation answers for itself: where one is used again, the count starts afresh.
        int count = stillSuspects == 0 || (suspects & used) != 0 ? 0 : strikes;
        count = min(PROOF_STRIKES, leftOut == 0 ? count : count + 1);
        int agreed = Integer.bitCount(used) > 1 ? sound | used : sound;
        return new TimeDoubts(latestGpsNs, count == PROOF_STRIKES ? agreed & ~leftOut : agreed, stillSuspects, count);
    }

    boolean isProven() {
        return strikes == PROOF_STRIKES;
    }
}
