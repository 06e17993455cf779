package io.fleetfix.positioning.estimation.rtk;

import java.util.List;

/**
 * An epoch's single differences, and the base that they are against.
 *
 * @param station changes when the base does, and every ambiguity with it
 * @param riseM how far the rover is above the base
 */
record Baseline(
        long station, long baseGpsNs, double ageS, double lengthM, double riseM, List<SingleDifference> phases) {
    /** For an epoch without base phases. */
    static Baseline none(long gpsNs) {
        return new Baseline(0, gpsNs, 0, 0, 0, List.of());
    }
}
