package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.Physics.EARTH_RATE_RAD_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import java.util.Objects;

/**
 * One satellite as seen from one place, by its broadcast ephemeris.
 *
 * @param sightEcef the unit vector towards the satellite
 * @param rangeM the pseudorange in a vacuum, for a perfect receiver clock
 */
public record Sightline(
        Ephemeris ephemeris,
        long transmitGpsNs,
        OrbitState state,
        Vector3 receiverEcefM,
        Vector3 sightEcef,
        double rangeM) {

    private static final double SAGNAC_PER_M = EARTH_RATE_RAD_PER_S / SPEED_OF_LIGHT_M_PER_S;

    /** The time tag less the pseudorange is the satellite clock's reading, whatever the receiver clock's error. */
    public static Sightline of(
            OrbitCache orbits, Ephemeris ephemeris, long tagGpsNs, double codeM, Vector3 receiverEcefM) {
        long sentNs = tagGpsNs - GpsTime.nanos(codeM / SPEED_OF_LIGHT_M_PER_S);
        long transmitGpsNs = sentNs - GpsTime.nanos(orbits.clockM(ephemeris, sentNs) / SPEED_OF_LIGHT_M_PER_S);
        return of(ephemeris, transmitGpsNs, orbits.state(ephemeris, transmitGpsNs), receiverEcefM);
    }

    private static Sightline of(Ephemeris ephemeris, long transmitGpsNs, OrbitState state, Vector3 receiverEcefM) {
        Vector3 pathM = state.positionM().minus(receiverEcefM);
        double lengthM = pathM.norm();
        return new Sightline(
                ephemeris,
                transmitGpsNs,
                state,
                receiverEcefM,
                pathM.times(1 / lengthM),
                lengthM + sagnacM(state.positionM(), receiverEcefM) - state.clockM());
    }

    public Sightline from(Vector3 otherEcefM) {
        return of(ephemeris, transmitGpsNs, state, otherEcefM);
    }

    public Satellite satellite() {
        return ephemeris.satellite();
    }

    /** The signal's path from this point to the receiver, with the Earth's turn during its flight. */
    public double distanceM(Vector3 satelliteEcefM) {
        return satelliteEcefM.minus(receiverEcefM).norm() + sagnacM(satelliteEcefM, receiverEcefM);
    }

    /** The range's rate for a receiver at rest with a perfect clock. */
    public double rangeRateMPerS() {
        Vector3 v = state.velocityMPerS();
        return sightEcef.dot(v)
                + SAGNAC_PER_M * (v.x() * receiverEcefM.y() - v.y() * receiverEcefM.x())
                - state.clockRateMPerS();
    }

    /** The satellite at the same instant by another of its ephemerides. */
    public OrbitState stateBy(Ephemeris other, OrbitCache orbits) {
        return Objects.equals(other, ephemeris) ? state : orbits.state(other, transmitGpsNs);
    }

    private static double sagnacM(Vector3 s, Vector3 r) {
        return SAGNAC_PER_M * (s.x() * r.y() - s.y() * r.x());
    }
}
