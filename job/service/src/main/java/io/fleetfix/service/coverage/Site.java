package io.fleetfix.service.coverage;

import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * A base that could be connected to.
 *
 * @param name within its caster
 * @param groundEcefM the point of the ellipsoid below it; source tables give no heights
 * @param reported what the caster is to be sent as GGA; null for nothing
 */
public record Site(
        String name,
        String mountpoint,
        Vector3 groundEcefM,
        boolean multiBand,
        @Nullable Geodetic reported) {

    static Vector3 ground(Geodetic place) {
        return new Geodetic(place.latRad(), place.lonRad(), 0).ecefM();
    }

    /** The same base at the position that its stream states. */
    Site at(Vector3 ecefM) {
        return new Site(name, mountpoint, ground(Geodetic.of(ecefM)), multiBand, reported);
    }
}
