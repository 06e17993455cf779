package io.fleetfix.positioning.gnss.codec;

import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * The base station that a stream's observations come from, as far as the stream has said.
 *
 * @param id 0 for a stream that gives none
 * @param ecefM the antenna's reference point; null until it is stated
 * @param antennaType its IGS name; empty until it is stated
 * @param virtual whether a network computes its observations
 */
public record Station(int id, @Nullable Vector3 ecefM, String antennaType, boolean virtual) {
    public static final Station UNKNOWN = new Station(0, null, "", false);

    /** One of its epochs, as a correction. Call it only once the position is stated. */
    public BaseEpoch observed(Epoch epoch) {
        return new BaseEpoch(requireNonNull(ecefM), epoch, id, antennaType, false, virtual);
    }
}
