package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.GpsTime.WEEK_NS;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.GpsTime;

/**
 * Relates the clock of a receiver's sensor messages, which counts from power-on, to GPS time. No message states that
 * offset, but the order of the stream bounds it. A message for GPS time T is sent no earlier than T, so the sensor
 * message after it is no earlier either: the message with the least delay gives the best lower bound. The sensor message
 * before it gives an upper bound, which holds only for a stream without delays, and is used only while it fits.
 *
 * @param localNs the sensor clock at the latest sample
 * @param markGpsNs the latest GPS time sent since that sample; 0 if there was none
 * @param lowNs the offset, GPS time less sensor time, is at least this; 0 until it is known
 * @param doubts how many bounds in a row lay far from the others
 */
public record SensorClock(long localNs, long markGpsNs, long lowNs, long highNs, int doubts) {
    static final SensorClock NEW = new SensorClock(0, 0, 0, 0, 0);

    /** Old bounds are loosened by one part in this many, which is more than a receiver's oscillator drifts. */
    private static final long DRIFT = 100_000;

    /** No receiver delays a message for this long. */
    private static final long FAR_NS = NS_PER_S;

    private static final int MAX_DOUBTS = 3;

    /** After a message that states the GPS time that it is for. */
    SensorClock marked(long gpsNs) {
        return new SensorClock(localNs, max(markGpsNs, gpsNs), lowNs, highNs, doubts);
    }

    /** After a sensor message whose last sample has this time. */
    SensorClock ticked(long newLocalNs) {
        if (newLocalNs < localNs - FAR_NS) {
            // The receiver has restarted.
            return new SensorClock(newLocalNs, 0, 0, 0, 0);
        }
        if (newLocalNs <= localNs) {
            return this;
        }
        long slackNs = lowNs == 0 ? 0 : (newLocalNs - localNs) / DRIFT;
        SensorClock loosened = new SensorClock(newLocalNs, 0, lowNs - slackNs, highNs + slackNs, doubts);
        // Across a gap in the samples, the order says little.
        return markGpsNs == 0 || newLocalNs - localNs > FAR_NS
                ? loosened
                : loosened.within(markGpsNs - newLocalNs, markGpsNs - localNs);
    }

    /** A sensor time as GPS time; 0 while the offset is not known. */
    long gpsNs(long atLocalNs) {
        if (lowNs == 0) {
            return 0;
        }
        long offsetNs = lowNs + max(0, highNs - lowNs) / 2;
        // Some senders tag their samples with the time of week itself.
        long weekStartNs = GpsTime.nearest(0, WEEK_NS, offsetNs);
        return atLocalNs + (abs(offsetNs - weekStartNs) < FAR_NS ? weekStartNs : offsetNs);
    }

    private SensorClock within(long newLowNs, long newHighNs) {
        if (lowNs != 0 && abs(newLowNs - lowNs) <= FAR_NS) {
            return new SensorClock(localNs, 0, max(lowNs, newLowNs), min(highNs, newHighNs), 0);
        }
        // One wrong time tag must not move the clock.
        return lowNs != 0 && doubts < MAX_DOUBTS
                ? new SensorClock(localNs, 0, lowNs, highNs, doubts + 1)
                : new SensorClock(localNs, 0, newLowNs, newHighNs, 0);
    }
}
