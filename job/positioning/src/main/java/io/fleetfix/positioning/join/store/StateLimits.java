package io.fleetfix.positioning.join.store;

import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** Caps the broadcast state, whatever is sent: each source's part of it, and the total. Sizes are counted in numbers. */
final class StateLimits {
    /** SSR for five constellations every second fills 15 million over the backlog window. */
    private static final long PER_SOURCE = 20_000_000;

    /**
     * Over this total, only a source that holds less than an equal share of it may add more. So a few floods cannot
     * shut out the rest. A base with 80 signals at 1 Hz holds about 110,000.
     */
    private static final long SHARED_TOTAL = 50_000_000;

    private static final long TOTAL = 2 * SHARED_TOTAL;

    private final NavigableMap<Long, Long> sizeByExpiryMs = new TreeMap<>();
    private long total;

    void add(SourceQuota.Share share) {
        sizeByExpiryMs.merge(share.expiresAtMs(), share.size(), Long::sum);
        total += share.size();
    }

    /** For a source that is forgotten while its corrections last. */
    void remove(SourceQuota.Share share) {
        if (sizeByExpiryMs.containsKey(share.expiresAtMs())) {
            add(new SourceQuota.Share(share.expiresAtMs(), -share.size()));
        }
    }

    /**
     * Why a share cannot be added, or null if it can.
     *
     * @param held what its source would hold with it
     */
    @Nullable
    String objection(SourceQuota.Share share, long held, IntSupplier sources, long nowMs) {
        while (!sizeByExpiryMs.isEmpty() && sizeByExpiryMs.firstKey() <= nowMs) {
            total -= sizeByExpiryMs.pollFirstEntry().getValue();
        }
        if (held > PER_SOURCE) {
            return "the source's unexpired corrections are over their limit";
        }
        long after = total + share.size();
        boolean fits = after <= SHARED_TOTAL || (after <= TOTAL && held <= SHARED_TOTAL / sources.getAsInt());
        return fits ? null : "the unexpired corrections of all sources together are over their limit";
    }
}
