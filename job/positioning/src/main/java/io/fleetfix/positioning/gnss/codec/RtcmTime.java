package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;
import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;

/** RTCM messages carry only a time of week, or for GLONASS of the day, on their own constellation's scale. */
final class RtcmTime {
    private RtcmTime() {}

    static long of(Constellation scale, long sinceStartNs, long nowGpsNs) {
        Require.that(
                sinceStartNs <= (scale == Constellation.GLONASS ? DAY_NS + NS_PER_S : WEEK_NS),
                "its time is out of range");
        return scale == Constellation.GLONASS
                ? GlonassEphemeris.ofMoscowTime(sinceStartNs, nowGpsNs)
                : GpsTime.nearest(sinceStartNs + scale.weekLagNs(), WEEK_NS, nowGpsNs);
    }
}
