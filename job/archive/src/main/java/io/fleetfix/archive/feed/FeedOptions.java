package io.fleetfix.archive.feed;

import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;

/**
 * What the user says about an archive beyond its files.
 *
 * @param latencyS delays SSR and base corrections
 * @param dateGpsNs about when it was recorded; 0 if that was not given
 * @param noLag whether an epoch sees all that arrived before it, as with {@code join.lag_s = 0}
 */
public record FeedOptions(
        BasePositions basePositions, double latencyS, long dateGpsNs, boolean noLag, SpartnKeys keys) {
    public static final FeedOptions NONE = new FeedOptions(BasePositions.NONE, 0, 0, false);

    public FeedOptions(BasePositions basePositions, double latencyS, long dateGpsNs, boolean noLag) {
        this(basePositions, latencyS, dateGpsNs, noLag, SpartnKeys.NONE);
    }

    public FeedOptions dated(long gpsNs) {
        return new FeedOptions(basePositions, latencyS, gpsNs, noLag, keys);
    }
}
