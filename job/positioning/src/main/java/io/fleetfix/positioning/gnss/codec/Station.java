package io.fleetfix.positioning.gnss.codec;

import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * The base station that a stream's observations come from, as far as the stream has said.
 *
 * @param id 0 for a stream that gives none
 * @param ecefM the antenna's reference point; null until it is stated
 * @param antennaType its IGS name; empty until it is stated
 */
public record Station(int id, @Nullable Vector3 ecefM, String antennaType) {
    public static final Station UNKNOWN = new Station(0, null, "");
}
