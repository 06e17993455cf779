package io.fleetfix.archive.feed;

import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Makes sure that the files which get one position from the user are of one station, as its hourly files are. */
final class SameStation {
    /** The approximate positions in one station's headers differ by metres. */
    private static final double MAX_STATED_GAP_M = 50;

    private final Map<Vector3, FileEpoch> lastByGivenPosition = new HashMap<>();

    /** Call with the epochs of all files, in order of time. */
    void check(Vector3 givenEcefM, FileEpoch now) {
        FileEpoch last = lastByGivenPosition.put(givenEcefM, now);
        if (last != null
                && !last.file().equals(now.file())
                && Objects.equals(last.file().name(), now.file().name())
                && (now.statedGapM(last) > MAX_STATED_GAP_M || now.contradicts(last))) {
            throw BasePositions.ambiguous(last.file(), now.file());
        }
    }
}
