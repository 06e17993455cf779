package io.fleetfix.analysis.report;

import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Solution;
import org.jspecify.annotations.Nullable;

/**
 * A part of a drive that went badly.
 *
 * @param at its worst epoch, or the last position before it; null if the drive has no position at all
 * @param errorNedM the part of that epoch's error which the stretch is about; null if it is unknown
 */
record Stretch(
        Kind kind,
        long fromGpsNs,
        long toGpsNs,
        double seconds,
        String what,
        @Nullable Solution at,
        @Nullable Vector3 errorNedM) {

    enum Kind {
        /** An error over its protection level, or a wrong fix. */
        MISLEADING,
        NO_DATA,
        NO_POSITION,
        /** A peak of the error within its level, or without a reference of the level. */
        PEAK
    }

    boolean isHole() {
        return kind == Kind.NO_DATA || kind == Kind.NO_POSITION;
    }

    boolean overlaps(long otherFromGpsNs, long otherToGpsNs) {
        return otherFromGpsNs <= toGpsNs && otherToGpsNs >= fromGpsNs;
    }
}
