package io.fleetfix.positioning.gnss.correction;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;

/**
 * What the corrections of one SSR message share.
 *
 * @param intervalS the provider's update interval
 * @param iodSsr the provider's issue of its whole solution; corrections combine only within one
 */
public record SsrHeader(long gpsNs, int intervalS, int iodSsr) {
    private static final int[] INTERVALS_S = {1, 2, 5, 10, 15, 30, 60, 120, 240, 300, 600, 900, 1800, 3600, 7200, 10_800
    };

    public SsrHeader {
        Require.time(gpsNs);
        Require.that(intervalS >= 1 && intervalS <= 10_800, "the update interval is out of range");
    }

    /** Takes the update interval as its code, DF391. */
    public static SsrHeader ofIntervalCode(long gpsNs, int code, int iodSsr) {
        Require.that(code >= 0 && code < INTERVALS_S.length, "the update interval's code is out of range");
        return new SsrHeader(gpsNs, INTERVALS_S[code], iodSsr);
    }

    /** Rates run from the middle of the update interval, but from the epoch itself when that is 1 s. */
    double rateTimeS(long atGpsNs) {
        return GpsTime.seconds(atGpsNs - gpsNs) - (intervalS > 1 ? intervalS / 2.0 : 0);
    }

    long validUntilGpsNs(int graceS) {
        return gpsNs + (intervalS + graceS) * NS_PER_S;
    }
}
