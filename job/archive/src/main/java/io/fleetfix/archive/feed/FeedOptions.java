package io.fleetfix.archive.feed;

import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * What the user says about an archive beyond its files.
 *
 * @param basePositionEcefM replaces the position in the base's file
 * @param latencyS delays SSR and base corrections
 * @param dateGpsNs about when it was recorded; 0 if that was not given
 */
public record FeedOptions(@Nullable Vector3 basePositionEcefM, double latencyS, long dateGpsNs) {
    public static final FeedOptions NONE = new FeedOptions(null, 0, 0);
}
