package io.fleetfix.positioning.join.store;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Correction;
import java.util.ArrayList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Corrections of one kind, source and slot, sorted by GNSS time and then by arrival. */
final class Series {
    private static final int RECENT = 3;

    private final ArrayList<Entry> entries = new ArrayList<>();

    /** What an epoch may see: all that was received by one time and is unexpired at another. */
    record Sight(long receivedByMs, long atMs) {}

    private record Entry(
            Correction item,
            long gpsNs,
            long validFromGpsNs,
            long validUntilGpsNs,
            long receivedAtMs,
            long expiresAtMs) {
        boolean visible(Sight sight) {
            return receivedAtMs <= sight.receivedByMs() && sight.atMs() < expiresAtMs;
        }
    }

    void add(Correction item, long receivedAtMs, long expiresAtMs) {
        entries.add(
                firstAfter(item.gpsNs()),
                new Entry(
                        item, item.gpsNs(), item.validFromGpsNs(), item.validUntilGpsNs(), receivedAtMs, expiresAtMs));
    }

    void prune(long nowMs) {
        entries.removeIf(entry -> entry.expiresAtMs() <= nowMs);
    }

    /**
     * Walks away from a time, backwards or forwards, until corrections are no longer valid at it. What the epoch cannot
     * see is passed over, so neither early arrivals nor pruning change the answer.
     */
    <C extends Correction> @Nullable C find(
            Class<C> kind, long gpsNs, int direction, Sight sight, Predicate<? super C> test) {
        int first = firstAfter(gpsNs);
        for (int i = direction < 0 ? first - 1 : first; i >= 0 && i < entries.size(); i += direction) {
            Entry entry = entries.get(i);
            if (!entry.visible(sight)) {
                continue;
            }
            C item = kind.cast(entry.item());
            if (gpsNs < entry.validFromGpsNs() || gpsNs > entry.validUntilGpsNs()) {
                return null;
            }
            if (test.test(item)) {
                return item;
            }
        }
        return null;
    }

    /** Null if nothing is in sight. */
    @Nullable
    Correction newest(Sight sight) {
        for (int i = entries.size() - 1; i >= 0; i--) {
            if (entries.get(i).visible(sight)) {
                return entries.get(i).item();
            }
        }
        return null;
    }

    private int firstAfter(long gpsNs) {
        int high = entries.size();
        // Live epochs ask for the newest entries, so the search starts with a few of those.
        int recent = max(0, high - RECENT);
        int low = recent > 0 && entries.get(recent - 1).gpsNs() <= gpsNs ? recent : 0;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (entries.get(middle).gpsNs() <= gpsNs) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
