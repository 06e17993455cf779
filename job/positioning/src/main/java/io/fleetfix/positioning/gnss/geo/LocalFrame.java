package io.fleetfix.positioning.gnss.geo;

import static io.fleetfix.positioning.gnss.Trig.cos;
import static io.fleetfix.positioning.gnss.Trig.sin;

/** The north, east and down axes at one place, as unit vectors in the Earth-fixed frame. */
public record LocalFrame(Vector3 originEcefM, Geodetic place, Vector3 north, Vector3 east, Vector3 down) {

    public static LocalFrame at(Vector3 originEcefM) {
        Geodetic place = Geodetic.of(originEcefM);
        double sinLat = sin(place.latRad());
        double cosLat = cos(place.latRad());
        double sinLon = sin(place.lonRad());
        double cosLon = cos(place.lonRad());
        return new LocalFrame(
                originEcefM,
                place,
                new Vector3(-sinLat * cosLon, -sinLat * sinLon, cosLat),
                new Vector3(-sinLon, cosLon, 0),
                new Vector3(-cosLat * cosLon, -cosLat * sinLon, -sinLat));
    }

    public Vector3 toNed(Vector3 ecef) {
        return new Vector3(north.dot(ecef), east.dot(ecef), down.dot(ecef));
    }

    public Vector3 toEcef(Vector3 ned) {
        return north.times(ned.x()).plus(east, ned.y()).plus(down, ned.z());
    }

    /** Where a position lies from the origin. */
    public Vector3 offsetNedM(Vector3 positionEcefM) {
        return toNed(positionEcefM.minus(originEcefM));
    }

    /** The position that lies at this offset from the origin. */
    public Vector3 positionEcefM(Vector3 offsetNedM) {
        return originEcefM.plus(toEcef(offsetNedM));
    }

    public Matrix3 ecefToNed() {
        return new Matrix3(north, east, down);
    }
}
