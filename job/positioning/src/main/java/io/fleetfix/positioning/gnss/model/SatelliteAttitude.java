package io.fleetfix.positioning.gnss.model;

import static io.fleetfix.positioning.gnss.Physics.EARTH_RATE_RAD_PER_S;
import static io.fleetfix.positioning.gnss.Trig.atan2;
import static io.fleetfix.positioning.gnss.Trig.cos;
import static io.fleetfix.positioning.gnss.Trig.sin;
import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import org.jspecify.annotations.Nullable;

/**
 * A satellite's body axes in the Earth-fixed frame, in the convention of the IGS: z points at the Earth, y lies along
 * the solar panels, and x is on the Sun's side.
 *
 * @param manoeuvring the satellite may be turning in a way of its own, so that its true yaw is unknown
 */
public record SatelliteAttitude(Vector3 x, Vector3 y, Vector3 z, boolean manoeuvring) {
    private static final Vector3 EARTH_RATE = new Vector3(0, 0, EARTH_RATE_RAD_PER_S);

    /** With the Sun within 4.5° of the orbit's plane, no satellite follows the nominal yaw at noon and midnight. */
    private static final double SIN_LOW_SUN = 0.078;

    /** Those turns take place within 15° of the Sun's line, which also covers the Earth's shadow. */
    private static final double COS_TURN = 0.966;

    private static final double SIN_GALILEO_LOW_SUN = 0.0715;
    private static final double GALILEO_TURN_RAD = Math.toRadians(10);

    /** With the Sun within 0.1° of the orbit's plane, it is not known which way a satellite turns. */
    private static final double SIN_UNSURE_SIDE = 0.002;

    /** An orbit inclined by less than 8° is geostationary. */
    private static final double COS_EQUATORIAL = 0.99;

    /** Yaw steering, which keeps the panels facing the Sun. Geostationary satellites keep x along their track. */
    public static SatelliteAttitude nominal(Constellation system, OrbitState orbit, Vector3 sunEcefM) {
        Vector3 z = orbit.positionM().unit().times(-1);
        Vector3 normal = orbitNormal(orbit);
        if (normal.z() > COS_EQUATORIAL) {
            return new SatelliteAttitude(z.cross(normal), normal.times(-1), z, false);
        }
        Vector3 sun = sunEcefM.minus(orbit.positionM()).unit();
        if (system == Constellation.GALILEO && abs(sun.dot(normal)) < SIN_GALILEO_LOW_SUN) {
            SatelliteAttitude turning = galileoTurn(z, normal, sun);
            if (turning != null) {
                return turning;
            }
        }
        Vector3 y = z.cross(sun).unit();
        // GPS and GLONASS steer by Sun sensors, and so also lose their yaw in the shadow.
        boolean blind = (system == Constellation.GPS || system == Constellation.GLONASS) && sun.dot(z) > COS_TURN;
        boolean turning =
                system != Constellation.GALILEO && abs(sun.dot(normal)) < SIN_LOW_SUN && abs(sun.dot(z)) > COS_TURN;
        return new SatelliteAttitude(y.cross(z), y, z, blind || turning);
    }

    /** The attitude that an SSR provider states: x is turned about z, from the direction of flight, by the yaw. */
    public static SatelliteAttitude ofYaw(OrbitState orbit, double yawRad) {
        Vector3 z = orbit.positionM().unit().times(-1);
        Vector3 along = z.cross(orbitNormal(orbit));
        Vector3 x = along.times(cos(yawRad)).plus(z.cross(along).times(sin(yawRad)));
        return new SatelliteAttitude(x, z.cross(x), z, false);
    }

    public Vector3 toEcef(Vector3 body) {
        return x.times(body.x()).plus(y.times(body.y())).plus(z.times(body.z()));
    }

    /**
     * Galileo's published law for a low Sun: within 10° of noon and midnight, the yaw follows a cosine from its nominal
     * value at the start to that at the end. Null outside that span.
     */
    private static @Nullable SatelliteAttitude galileoTurn(Vector3 z, Vector3 normal, Vector3 sun) {
        Vector3 along = z.cross(normal);
        double sinBeta = sun.dot(normal);
        double fromNoonRad = atan2(sun.dot(along), abs(sun.dot(z)));
        if (abs(fromNoonRad) > GALILEO_TURN_RAD) {
            return null;
        }
        double startRad = atan2(sin(GALILEO_TURN_RAD), abs(sinBeta));
        double fromNormalRad = startRad * sin(Math.PI / 2 * fromNoonRad / GALILEO_TURN_RAD);
        Vector3 x = along.times(sin(fromNormalRad)).plus(normal.times(Math.copySign(cos(fromNormalRad), sinBeta)));
        return new SatelliteAttitude(x, z.cross(x), z, abs(sinBeta) < SIN_UNSURE_SIDE);
    }

    private static Vector3 orbitNormal(OrbitState orbit) {
        Vector3 inertialMPerS = orbit.velocityMPerS().plus(EARTH_RATE.cross(orbit.positionM()));
        return orbit.positionM().cross(inertialMPerS).unit();
    }
}
