package io.fleetfix.archive.feed;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes sure that the files which get one position from the user are of one station, as its hourly files are. */
final class SameStation {
    /** The approximate positions in one station's headers differ by metres. */
    private static final double MAX_STATED_GAP_M = 50;

    /** Two copies of one measurement differ by rounding. Two receivers' clocks put their codes far further apart. */
    private static final double MAX_CODE_GAP_M = 1;

    private static final long SAME_EPOCH_NS = 25 * NS_PER_MS;

    private record Seen(
            ArchiveFile file, Epoch epoch, @Nullable Vector3 statedEcefM) {}

    private final Map<Vector3, Seen> lastByGivenPosition = new HashMap<>();

    /** Call with the epochs of all files, in order of time. */
    void check(Vector3 givenEcefM, ArchiveFile file, Epoch epoch, @Nullable Vector3 statedEcefM) {
        Seen last = lastByGivenPosition.put(givenEcefM, new Seen(file, epoch, statedEcefM));
        if (last == null
                || last.file().equals(file)
                || !Objects.equals(last.file().name(), file.name())) {
            return;
        }
        boolean statedApart = statedEcefM != null
                && last.statedEcefM() != null
                && statedEcefM.minus(last.statedEcefM()).norm() > MAX_STATED_GAP_M;
        if (statedApart || (abs(epoch.gpsNs() - last.epoch().gpsNs()) < SAME_EPOCH_NS && differ(epoch, last.epoch()))) {
            throw BasePositions.ambiguous(last.file(), file);
        }
    }

    private static boolean differ(Epoch one, Epoch other) {
        for (Observation a : one.observations()) {
            for (Observation b : other.observations()) {
                if (a.satellite().equals(b.satellite())
                        && a.signal().equals(b.signal())
                        && abs(a.codeM() - b.codeM()) > MAX_CODE_GAP_M) {
                    return true;
                }
            }
        }
        return false;
    }
}
