package io.fleetfix.positioning.join.store;

import io.fleetfix.positioning.gnss.Correction;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** How much of the broadcast state one source fills, by when it will be gone. This caps the state, whatever is sent. */
public record SourceQuota(List<Share> shares) {
    static final SourceQuota NONE = new SourceQuota(List.of());

    /** In numbers. SSR for five constellations every second fills 15 million over the backlog window. */
    private static final long LIMIT = 20_000_000;

    /** The corrections that expire by one time. */
    public record Share(long expiresAtMs, long size) {}

    /** The holdings with this block, or null if they would be over the limit. */
    @Nullable
    SourceQuota with(Block block) {
        long nowMs = block.receivedAtMs();
        Map<Long, Long> sizes = new TreeMap<>();
        shares.stream()
                .filter(share -> share.expiresAtMs() > nowMs)
                .forEach(share -> sizes.put(share.expiresAtMs(), share.size()));
        // A block stays whole until its last item expires. Rounding that by an eighth of its life keeps the list short.
        long expiresAtMs = block.expiresAtMs();
        long grainMs = Long.highestOneBit((expiresAtMs - nowMs) / 8);
        sizes.merge(
                (expiresAtMs / grainMs + 1) * grainMs,
                block.items().stream().mapToLong(Correction::size).sum(),
                Long::sum);
        return sizes.values().stream().mapToLong(size -> size).sum() > LIMIT
                ? null
                : new SourceQuota(sizes.entrySet().stream()
                        .map(entry -> new Share(entry.getKey(), entry.getValue()))
                        .toList());
    }
}
