package io.fleetfix.archive.feed;

/**
 * What the user says about an archive beyond its files.
 *
 * @param latencyS delays SSR and base corrections
 * @param dateGpsNs about when it was recorded; 0 if that was not given
 */
public record FeedOptions(BasePositions basePositions, double latencyS, long dateGpsNs) {
    public static final FeedOptions NONE = new FeedOptions(BasePositions.NONE, 0, 0);
}
