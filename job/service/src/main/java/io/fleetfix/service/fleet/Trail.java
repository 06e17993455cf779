package io.fleetfix.service.fleet;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** One vehicle's last five minutes, at most a point a second. It is packed, because a fleet has ten thousand of them. */
final class Trail {
    private static final int MAX_POINTS = 300;
    private static final long SPACING_NS = 900 * NS_PER_MS;
    private static final double UNITS_PER_DEG = 1e7;
    private static final List<Mode> MODES = List.of(Mode.values());
    private static final List<Carrier> CARRIERS = List.of(Carrier.values());
    private static final int NOWHERE = Integer.MIN_VALUE;
    private static final int POINT_BYTES = Long.BYTES + 2 * Integer.BYTES + 5 * Float.BYTES + 3 * Short.BYTES + 3;
    private static final int MAX_ALERTS = 64;
    private static final int SPEC_MET = 1;
    private static final int USABLE = 2;

    private ByteBuffer ring = ByteBuffer.allocate(0);
    private int first;
    private int count;

    /** The latest raisings and clearings that bear on trust, and the alerts that were up before them. */
    private final List<Alert> changes = new ArrayList<>();

    private final List<Alert> open = new ArrayList<>();

    /** Alerts and solutions come on topics of their own, in any order, so a point is judged only when it is read. */
    void add(Alert alert) {
        if (Verdict.heeds(alert) && !changes.contains(alert)) {
            changes.add(alert);
            changes.sort(Comparator.comparingLong(Alert::gpsNs));
            if (changes.size() > MAX_ALERTS) {
                AlertBoard.apply(changes.remove(0), open);
            }
        }
    }

    List<Alert> alerts() {
        return List.copyOf(changes);
    }

    /** How far apart its epochs are at present: the shorter of the last two steps, since one may be a gap. */
    long intervalMs() {
        return count < 3
                ? 0
                : Math.min(gpsNs(count - 1) - gpsNs(count - 2), gpsNs(count - 2) - gpsNs(count - 3)) / NS_PER_MS;
    }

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
        ring.putShort((short) (s.time().toEpochMilli() - GpsTime.toUnixMs(s.gpsNs())));
        ring.putInt(s.hasPosition() ? (int) Math.round(s.latDeg() * UNITS_PER_DEG) : NOWHERE)
                .putInt((int) Math.round(s.lonDeg() * UNITS_PER_DEG));
        ring.putFloat((float) s.hplM()).putFloat((float) s.vplM()).putFloat((float) s.risk());
        ring.putFloat((float) s.alongTrackPlM()).putFloat((float) s.crossTrackPlM());
        ring.putShort((short) s.satsSeen()).putShort((short) s.satsUsed());
        ring.put((byte) MODES.indexOf(s.mode()))
                .put((byte) CARRIERS.indexOf(s.carrier()))
                .put((byte) ((s.specMet() ? SPEC_MET : 0) | (s.usable() ? USABLE : 0)));
    }

    List<Views.Point> points() {
        List<Views.Point> points = new ArrayList<>(count);
        Verdict.Past past = new Verdict.Past(open, changes);
        for (int i = 0; i < count; i++) {
            long gpsNs = ring.position(offset(i)).getLong();
            long trueMs = GpsTime.toUnixMs(gpsNs) + ring.getShort();
            int lat = ring.getInt();
            int lon = ring.getInt();
            float hplM = ring.getFloat();
            float vplM = ring.getFloat();
            float risk = ring.getFloat();
            float alongM = ring.getFloat();
            float crossM = ring.getFloat();
            short seen = ring.getShort();
            short used = ring.getShort();
            Mode mode = MODES.get(ring.get());
            Carrier carrier = CARRIERS.get(ring.get());
            byte flags = ring.get();
            Verdict verdict = past.judge(gpsNs, mode, (flags & SPEC_MET) != 0, (flags & USABLE) != 0);
            points.add(new Views.Point(
                    trueMs,
                    lat == NOWHERE ? Double.NaN : lat / UNITS_PER_DEG,
                    lat == NOWHERE ? Double.NaN : lon / UNITS_PER_DEG,
                    hplM,
                    vplM,
                    risk,
                    seen,
                    used,
                    mode,
                    carrier,
                    verdict.status(),
                    verdict.reason(),
                    alongM,
                    crossM));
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
