package io.fleetfix.service.fleet;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Solution;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One vehicle's last five minutes, at most a point a second. It is packed, because a fleet has ten thousand of them. */
final class Trail {
    private static final int MAX_POINTS = 300;
    private static final long SPACING_NS = 900 * NS_PER_MS;
    private static final double UNITS_PER_DEG = 1e7;
    private static final int NOWHERE = Integer.MIN_VALUE;
    private static final int POINT_BYTES = Long.BYTES + 2 * Integer.BYTES + 3 * Float.BYTES + 2 * Short.BYTES;

    private ByteBuffer ring = ByteBuffer.allocate(0);
    private int first;
    private int count;

    /** A solution that comes again, as after a crash, replaces what followed it. */
    void add(Solution s) {
        while (count > 0 && gpsNs(count - 1) >= s.gpsNs()) {
            count--;
        }
        if (count > 0 && s.gpsNs() - gpsNs(count - 1) < SPACING_NS) {
            return;
        }
        if (count == MAX_POINTS) {
            first = (first + 1) % MAX_POINTS;
            count--;
        }
        if (offset(count) == ring.capacity()) {
            ring = ByteBuffer.wrap(Arrays.copyOf(ring.array(), ring.capacity() + POINT_BYTES * MAX_POINTS / 5));
        }
        ring.position(offset(count++)).putLong(s.gpsNs());
        ring.putInt(s.hasPosition() ? (int) Math.round(s.latDeg() * UNITS_PER_DEG) : NOWHERE)
                .putInt((int) Math.round(s.lonDeg() * UNITS_PER_DEG));
        ring.putFloat((float) s.hplM()).putFloat((float) s.vplM()).putFloat((float) s.risk());
        ring.putShort((short) s.satsSeen()).putShort((short) s.satsUsed());
    }

    List<Views.Point> points() {
        List<Views.Point> points = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            long timeMs = GpsTime.toUnixMs(ring.position(offset(i)).getLong());
            int lat = ring.getInt();
            int lon = ring.getInt();
            points.add(new Views.Point(
                    timeMs,
                    lat == NOWHERE ? Double.NaN : lat / UNITS_PER_DEG,
                    lat == NOWHERE ? Double.NaN : lon / UNITS_PER_DEG,
                    ring.getFloat(),
                    ring.getFloat(),
                    ring.getFloat(),
                    ring.getShort(),
                    ring.getShort()));
        }
        return points;
    }

    private long gpsNs(int point) {
        return ring.getLong(offset(point));
    }

    private int offset(int point) {
        return (first + point) % MAX_POINTS * POINT_BYTES;
    }
}
