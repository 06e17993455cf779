package io.fleetfix.positioning.join.store;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Correction;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Corrections of one kind, source and slot, sorted by GNSS time and then by arrival. */
final class Series {
    private static final int RECENT = 3;

    // Each correction has a row of times. The rows are in one array, because every epoch searches a hundred series.
    private static final int GPS_NS = 0;
    private static final int VALID_FROM_GPS_NS = 1;
    private static final int VALID_UNTIL_GPS_NS = 2;
    private static final int RECEIVED_AT_MS = 3;
    private static final int EXPIRES_AT_MS = 4;
    private static final int ROW = 5;

    private Correction[] items = new Correction[2];
    private long[] times = new long[ROW * items.length];
    private int count;

    /** What an epoch may see: all that was received by one time and is unexpired at another. */
    record AsOf(long receivedByMs, long atMs) {}

    void add(Correction item, long receivedAtMs, long expiresAtMs) {
        if (count == items.length) {
            items = Arrays.copyOf(items, count + count / 2);
            times = Arrays.copyOf(times, ROW * items.length);
        }
        int at = firstAfter(item.gpsNs());
        move(at, at + 1, count++ - at);
        items[at] = item;
        long[] row = {item.gpsNs(), item.validFromGpsNs(), item.validUntilGpsNs(), receivedAtMs, expiresAtMs};
        System.arraycopy(row, 0, times, ROW * at, ROW);
    }

    void prune(long nowMs) {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            if (nowMs < time(i, EXPIRES_AT_MS)) {
                move(i, kept++, 1);
            }
        }
        Arrays.fill(items, kept, count, null);
        count = kept;
    }

    /**
     * Walks away from a time, backwards or forwards, until corrections are no longer valid at it. What the epoch cannot
     * see is passed over, so neither early arrivals nor pruning change the answer.
     *
     * @param <C> the series' kind
     */
    <C extends Correction> @Nullable C find(long gpsNs, int direction, AsOf asOf, Predicate<? super C> test) {
        int first = firstAfter(gpsNs);
        for (int i = direction < 0 ? first - 1 : first; i >= 0 && i < count; i += direction) {
            if (!isVisible(i, asOf)) {
                continue;
            }
            if (gpsNs < time(i, VALID_FROM_GPS_NS) || gpsNs > time(i, VALID_UNTIL_GPS_NS)) {
                return null;
            }
            C item = item(i);
            if (test.test(item)) {
                return item;
            }
        }
        return null;
    }

    /** Null if nothing in sight passes the test. */
    <C extends Correction> @Nullable C newest(AsOf asOf, Predicate<? super C> test) {
        for (int i = count - 1; i >= 0; i--) {
            C item = item(i);
            if (isVisible(i, asOf) && test.test(item)) {
                return item;
            }
        }
        return null;
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // The shelf has found the series by that kind.
    private <C extends Correction> C item(int at) {
        return (C) items[at];
    }

    private boolean isVisible(int item, AsOf asOf) {
        return time(item, RECEIVED_AT_MS) <= asOf.receivedByMs() && asOf.atMs() < time(item, EXPIRES_AT_MS);
    }

    private long time(int item, int which) {
        return times[ROW * item + which];
    }

    private void move(int from, int to, int length) {
        System.arraycopy(items, from, items, to, length);
        System.arraycopy(times, ROW * from, times, ROW * to, ROW * length);
    }

    private int firstAfter(long gpsNs) {
        int high = count;
        // Live epochs ask for the newest entries, so the search starts with a few of those.
        int recent = max(0, high - RECENT);
        int low = recent > 0 && time(recent - 1, GPS_NS) <= gpsNs ? recent : 0;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (time(middle, GPS_NS) <= gpsNs) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
