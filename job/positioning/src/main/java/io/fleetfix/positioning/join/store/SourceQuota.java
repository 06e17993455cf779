package io.fleetfix.positioning.join.store;

import io.fleetfix.positioning.gnss.Correction;
import java.util.ArrayList;
import java.util.List;

/** How much of the broadcast state a source fills, by when it will be gone. Sizes are counted in numbers. */
public record SourceQuota(List<Share> shares) {
    static final SourceQuota NONE = new SourceQuota(List.of());

    /** The corrections that expire by one time. */
    public record Share(long expiresAtMs, long size) {

        /** A block stays whole until its last item expires. Rounding that by an eighth of its life keeps lists short. */
        static Share of(Block block) {
            long expiresAtMs = block.expiresAtMs();
            long grainMs = Long.highestOneBit((expiresAtMs - block.receivedAtMs()) / 8);
            return new Share(
                    (expiresAtMs / grainMs + 1) * grainMs,
                    block.items().stream().mapToLong(Correction::size).sum());
        }
    }

    /** What is unexpired at this time, and one more share. */
    SourceQuota with(Share more, long nowMs) {
        List<Share> kept = new ArrayList<>(shares.size() + 1);
        long merged = more.size();
        for (Share share : shares) {
            if (share.expiresAtMs() == more.expiresAtMs()) {
                merged += share.size();
            } else if (share.expiresAtMs() > nowMs) {
                kept.add(share);
            }
        }
        kept.add(new Share(more.expiresAtMs(), merged));
        return new SourceQuota(kept);
    }

    boolean lastsBeyond(long nowMs) {
        return shares.stream().anyMatch(share -> share.expiresAtMs() > nowMs);
    }

    long size() {
        return shares.stream().mapToLong(Share::size).sum();
    }
}
