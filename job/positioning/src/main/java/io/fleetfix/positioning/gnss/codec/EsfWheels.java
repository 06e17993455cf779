package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.EsfDecoder.Reading;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes one speed of ESF-MEAS's wheel data. A tick count has 23 bits and rises whichever way the wheel turns. The bit
 * above it is set for backwards.
 */
final class EsfWheels {
    private static final int FRONT_LEFT = 6;
    private static final int FRONT_RIGHT = 7;
    private static final int REAR_LEFT = 8;
    private static final int REAR_RIGHT = 9;
    private static final int SINGLE_TICK = 10;
    private static final int SPEED = 11;

    /** The best first. An axle's mean does not change in a turn, and the rear wheels are not steered. */
    private static final List<List<Integer>> SOURCES = List.of(
            List.of(REAR_LEFT, REAR_RIGHT),
            List.of(SINGLE_TICK),
            List.of(SPEED),
            List.of(FRONT_LEFT, FRONT_RIGHT),
            List.of(REAR_LEFT),
            List.of(REAR_RIGHT),
            List.of(FRONT_LEFT),
            List.of(FRONT_RIGHT));

    /** Each source's last sum is kept among the readings, beyond the data types, which have six bits. */
    private static final int FIRST_SUM = 64;

    private static final int BACKWARDS = 1 << 23;
    private static final int COUNT_MASK = BACKWARDS - 1;
    private static final double SPEED_UNIT_M_PER_S = 1e-3;

    /** Wheels whose tags are this close were read together. */
    private static final long TOGETHER_NS = 5 * NS_PER_MS;

    /** A source that has paused for this long has stopped. */
    private static final long PAUSE_NS = 1100 * NS_PER_MS;

    private EsfWheels() {}

    /**
     * A speed, in m/s or ticks a second.
     *
     * @param ageNs how long before its message it held: ticks give the mean since the last count
     */
    record Speed(double value, long ageNs) {}

    static boolean handles(int type) {
        return type >= FRONT_LEFT && type <= SPEED;
    }

    /** After a message with this tag has been put among the readings. Null if it gives no new speed. */
    static @Nullable Speed after(long localNs, Map<Integer, Reading> readings) {
        for (int rank = 0; rank < SOURCES.size(); rank++) {
            List<Integer> types = SOURCES.get(rank);
            Reading last = readings.get(FIRST_SUM + rank);
            long sinceNs = last == null ? Long.MAX_VALUE : localNs - last.localNs();
            List<Reading> wheels = types.stream()
                    .map(readings::get)
                    .filter(one -> one != null && abs(one.localNs() - localNs) <= TOGETHER_NS)
                    .toList();
            int sum = wheels.stream().mapToInt(one -> one.data() & COUNT_MASK).sum();
            // A receiver sends zeros for a counter that is not connected, and these must not hide one that is.
            if (sum == 0 && !types.contains(SPEED) && (last == null || last.data() == 0)) {
                continue;
            }
            if (wheels.size() == types.size() && abs(sinceNs) > TOGETHER_NS) {
                readings.put(FIRST_SUM + rank, new Reading(FIRST_SUM + rank, localNs, sum));
                if (types.contains(SPEED)) {
                    return new Speed(EsfDecoder.signed(wheels.get(0).data()) * SPEED_UNIT_M_PER_S, 0);
                }
                return last == null ? null : ofTicks((sum - last.data()) & COUNT_MASK, sinceNs, wheels);
            }
            if (abs(sinceNs) <= PAUSE_NS) {
                return null;
            }
        }
        return null;
    }

    /** A count that falls was reset, or has wrapped at a limit of the vehicle's own. That costs one speed. */
    private static @Nullable Speed ofTicks(int ticks, long sinceNs, List<Reading> wheels) {
        if (ticks > COUNT_MASK / 2 || sinceNs < 0 || sinceNs > PAUSE_NS) {
            return null;
        }
        double perS = ticks / GpsTime.seconds(sinceNs) / wheels.size();
        return new Speed((wheels.get(0).data() & BACKWARDS) == 0 ? perS : -perS, sinceNs / 2);
    }
}
